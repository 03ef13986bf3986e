"""Mathieu functions in mpmath, by methods that hornlib does not use, with digits to spare for cancellation.

The characteristic value is a root of the recurrence. Ce and Se are the plain series in cosh and sinh.
Mc and Ms are the Bessel-product series about the lowest harmonic, checked by their Wronskian.
"""

from functools import lru_cache

import mpmath as mp
import numpy as np


def _series(family, m, q, count):
    first = m % 2 or (0 if family == "ce" else 2)
    harmonics = [first + 2 * i for i in range(count)]
    shift = (q if family == "ce" else -q) if first == 1 else 0

    small = min(count, m + 150 + int(abs(q) ** 0.5))
    matrix = np.diag(np.array(harmonics[:small], float) ** 2) + float(q) * np.eye(small, k=-1)
    matrix[0, 0] += float(shift)
    matrix[1, 0] *= np.sqrt(2) if first == 0 else 1
    guess = mp.mpf(np.linalg.eigvalsh(matrix)[(m - first) // 2])

    def downward(a):
        terms = [mp.mpf(0), mp.mpf(1)]
        for n in harmonics[:0:-1]:
            terms.append((a - n * n) / q * terms[-1] - terms[-2])
        terms = terms[:0:-1]
        if first == 0:
            terms[0] /= 2
        return terms

    def residual(a):
        terms = downward(a)
        return (a - first**2 - shift) * terms[0] - q * terms[1]

    old, a = guess + mp.mpf("1e-12"), guess
    old_residual = residual(old)
    while abs(a - old) > mp.eps * 1e10 * (1 + abs(a)):
        new_residual = residual(a)
        old, a, old_residual = a, a - new_residual * (a - old) / (new_residual - old_residual), new_residual
    terms = downward(a)
    norm = mp.sqrt(mp.fsum(t * t for t in terms) + (terms[0] ** 2 if first == 0 else 0))
    at_origin = mp.fsum(t * (1 if family == "ce" else n) for n, t in zip(harmonics, terms))
    return a, harmonics, [t / norm * mp.sign(at_origin) for t in terms]


def _bessel(function, top, x):
    """Orders 0 to top, by the recurrence in its stable direction."""
    limits = {"maxprec": 10**5, "maxterms": 10**5}
    if function is mp.bessely:
        table = [function(0, x, **limits), function(1, x, **limits)]
        for n in range(1, top):
            table.append(2 * n / x * table[-1] - table[-2])
        return table
    table = [function(top, x, **limits), function(top - 1, x, **limits)]
    for n in range(top - 1, 0, -1):
        table.append(2 * n / x * table[-1] - table[-2])
    return table[::-1]


def _radial(family, m, q, xi, harmonics, terms, function):
    small, large = mp.sqrt(q) * mp.exp(-xi), mp.sqrt(q) * mp.exp(xi)
    first, top = harmonics[0], len(harmonics) + 3
    inner, outer = _bessel(mp.besselj, top, small), _bessel(function, top, large)
    value = slope = 0
    for low, (n, term) in enumerate(zip(harmonics, terms)):
        weight = (-1) ** ((n - m) // 2 % 2) * term / terms[0] / (1 if first else 2)
        for i, j, sign in ((low, low + first, 1), (low + first, low, 1 if family == "ce" else -1)):
            value += sign * weight * inner[i] * outer[j]
            product = (j - i) * inner[i] * outer[j] + small * inner[i + 1] * outer[j]
            slope += sign * weight * (product - large * inner[i] * outer[j + 1])
    return value, slope


@lru_cache(maxsize=1)
def reference(family, m, q, eta, xi):
    """The characteristic value, the coefficients, and (value, slope) of each function, as mpmath numbers."""
    h = abs(q) ** 0.5
    # The cosh series cancels by up to exp(h·exp ξ), and the Bessel series by about A_m/A_0 cubed.
    digits = 60 + int(0.45 * h * (np.exp(xi) + 2) + m * max(np.log10(1 + m / h), 0.5) * 3.5)
    with mp.workdps(digits):
        q, eta, xi = mp.mpf(q), mp.mpf(eta), mp.mpf(xi)
        a, harmonics, terms = _series(family, m, q, m + 60 + int(2 * h * np.exp(float(xi)) + digits / 3))
        result = {"characteristic": a, "coefficients": terms}
        for name, rate, x in (("angular", 1j, eta), ("modified", 1, xi)):
            sign, step = 1 if family == "ce" else -1, mp.exp(2 * rate * x)
            power, value, slope = mp.exp(rate * x * harmonics[0]), 0, 0
            for n, term in zip(harmonics, terms):
                inverse = sign / power
                value, slope = value + term * (power + inverse), slope + term * n * (power - inverse)
                power *= step
            divisor = 2 if family == "ce" else 2 * rate
            result[name] = (mp.re(value / divisor), mp.re(slope * rate / divisor))
        if q > 0:
            result["first"] = first = _radial(family, m, q, xi, harmonics, terms, mp.besselj)
            result["second"] = second = _radial(family, m, q, xi, harmonics, terms, mp.bessely)
            assert abs(first[0] * second[1] - first[1] * second[0] - 2 / mp.pi) < 1e-20, (family, m, q, xi)
    return result


def local_error(got, wanted, a, q, xi):
    """The error of (value, slope) relative to the local size, √(y² + y′²/κ²) with κ² = 1 + |V|.

    None where the true value is outside the range of floats.
    """
    rate = mp.sqrt(1 + abs(a - 2 * q * mp.cosh(2 * xi)))
    size = mp.hypot(wanted[0], wanted[1] / rate)
    if not 1e-300 < size < 1e300:
        return None
    return float(max(abs(got[0] - wanted[0]), abs(got[1] - wanted[1]) / rate) / size)


def errors(library, family, m, q, eta, xi):
    """The error of each of `library`'s functions at one point, measured as docs/mathieu.md says."""
    wanted = reference(family, m, q, eta, xi)
    a = wanted["characteristic"]
    names = ("a", "ce", "Ce", "Mc") if family == "ce" else ("b", "se", "Se", "Ms")
    characteristic, angular, modified, radial = (getattr(library, name, None) for name in names)
    found = {"a, b": float(abs(characteristic(m, q) - a)) / (1 + m * m + abs(q))}
    for derivative, name in enumerate(("ce, se", "ce′, se′")):
        found[name] = float(abs(angular(m, q, eta, derivative) - wanted["angular"][derivative]))
    with np.errstate(over="ignore"):
        if modified:
            got = [modified(m, q, xi, derivative) for derivative in (0, 1)]
            found["Ce, Se"] = local_error(got, wanted["modified"], a, q, xi)
        for kind, name in ((1, "first"), (2, "second")) if q > 0 else ():
            got = [radial(m, q, xi, kind, derivative) for derivative in (0, 1)]
            found[f"Mc, Ms, kind {kind}"] = local_error(got, wanted[name], a, q, xi)
    return {name: error for name, error in found.items() if error is not None}


def random_points(seed, count, max_order=100, max_q=5000.0, max_xi=3.0):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        family = str(rng.choice(["ce", "se"]))
        m = int(rng.integers(family == "se", rng.choice([10, max_order]), endpoint=True))
        q = rng.uniform(0, max_q) if rng.random() < 0.3 else 10 ** rng.uniform(-3, np.log10(max_q))
        sign = -1 if rng.random() < 0.2 else 1
        yield family, m, sign * float(q), float(rng.uniform(-4, 4)), max_xi * float(rng.random()) ** 2
