"""The solver's parts, each against plain linear algebra or against another part."""

import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import linalg

import hornlib as hl
from hornlib.fullwave import _algebra, _chain, _element, _mesh, change_between, share_of_limits, solve
from hornlib.fullwave._disc import basis_of
from hornlib.fullwave._face import Face
from hornlib.fullwave._modes import modes_of
from hornlib.fullwave._problem import Problem
from hornlib.fullwave._segments import Section, Slope
from tests.support import C

WAIST = hl.Profile([0, 0.5, 1.1, 2.0], [0.42, 0.7, 0.6, 0.8], [0.36, 0.6, 0.65, 1.1])


def element_of(basis, fractions, length, first, last):
    return _element.Element(0.0, length, np.vstack([np.zeros((4, 2)), first, last]), fractions, basis)


def whole_matrix(element, k):
    """Among all the unknowns, kept or not, as a plain sum of Kronecker products."""
    alongs, sections = element.integrals_along(element.wall[None]), _element.section_matrices(element.basis, False)
    blocks = [
        sum(factor * np.kron(along[0, ..., pair], section[pair]) for pair, factor in enumerate(factors))
        for along, section, factors in zip(alongs, sections[0, 0], _element.squares(k))
    ]
    return np.block([blocks[:2], blocks[2:]])


@pytest.mark.parametrize(
    "basis, fractions, ks",
    [((31, 27), (1, 1), [1.0]), ((31, 27), (1, 0.6), [0.8, 0.9, 1.0]), ((7, 3), (1, 1), [0.8, 0.9, 1.0])],
)
def test_condensing_is_exact_by_groups_when_thinned_and_in_a_batch(basis, fractions, ks):
    element = element_of(basis_of(*basis), fractions, 1.0, [20, 9], [20.9, 9.1])
    assert len(element.basis.groups) >= (3 if basis[1] > 3 else 1)
    assert (len(element.inner) < element.inner_size) == (min(fractions) < 1)
    whole, inner, places = whole_matrix(element, 1.0), element.inner, element.face_places
    faces = np.arange(element.inner_size, len(whole))
    wanted = np.linalg.solve(whole[np.ix_(inner, inner)], whole[np.ix_(inner, faces)])
    matrices, responses = element.condense(np.array(ks), with_response=True)
    np.testing.assert_allclose(responses[-1][:, places], wanted, atol=1e-7)
    condensed = whole[np.ix_(faces, faces)] - whole[np.ix_(faces, inner)] @ wanted
    np.testing.assert_allclose(matrices[-1][np.ix_(places, places)], condensed, atol=1e-7)


def test_a_thinned_element_keeps_every_gradient():
    """The fields without curl are then as many as the scalars whose gradients they are."""
    element = element_of(basis_of(11, 5), (1, 0.8, 0.6, 0.5), 2.0, [5, 4], [6, 4.5])
    inner = np.ix_(element.inner, element.inner)
    stiffness, at_one = (whole_matrix(element, k)[inner] for k in (0.0, 1.0))
    scalars = sum(element.basis.smoothest(fraction).axial.sum() for fraction in element.fractions[1:])
    assert np.sum(linalg.eigh(stiffness, stiffness - at_one, eigvals_only=True) < 1e-8) == scalars


@pytest.mark.parametrize("wall", [WAIST, hl.Profile([0, 0.5, 0.5, 1], [0.4, 0.45, 0.6, 0.7])])
def test_a_batch_of_frequencies_gives_what_each_gives_alone(wall):
    problem, frequencies = Problem(wall, C, "TEc11", "normal"), [0.8 * C, 0.9 * C, 0.95 * C, C]
    assert _chain.batch_size(problem.chain(1)) >= 4
    for frequency, answer in zip(frequencies, problem.answers(frequencies, 1, False)):
        assert answer.wave.faces[-1] == pytest.approx(problem.answer(frequency, 1, False).wave.faces[-1], abs=1e-9)


@pytest.mark.parametrize("zero_block", [0, 1])
def test_a_singular_pivot_falls_back_on_pivoting(zero_block):
    matrix = np.random.default_rng(0).normal(size=(200, 200))
    matrix += matrix.T
    size = 48 * (zero_block + 1)
    matrix[:size, :size] -= np.linalg.eigvalsh(matrix[:size, :size])[size // 2] * np.eye(size)
    wanted = np.linalg.solve(matrix[:170, :170], matrix[:170, 170:])
    condensed, response = _algebra.condense(lambda g, h: np.triu(matrix), [170], True)
    np.testing.assert_allclose(response, wanted, atol=1e-8)
    np.testing.assert_allclose(condensed, matrix[170:, 170:] - matrix[170:, :170] @ wanted, atol=1e-8)


def test_exactly_at_an_elements_own_resonance():
    chain = solve(WAIST, C)._wave.chain
    element = max((link.element for link in chain.links), key=lambda element: element.work)
    inner = np.ix_(element.inner, element.inner)
    stiffness, at_one = (whole_matrix(element, k)[inner] for k in (0.0, 1.0))
    squares = linalg.eigh(stiffness, stiffness - at_one, eigvals_only=True)
    k = np.sqrt(squares[squares > 0.6][0])
    for metal, rounding in ((0, 1e-6), (1e-3 * (1j - 1), 1e-4)):  # the loss has a double pole there
        below, at, above = _chain.solve_chain(chain, k * np.array([1 - 1e-5, 1, 1 + 1e-5]), np.full(3, metal))
        assert abs(at.wave.s11 - (below.wave.s11 + above.wave.s11) / 2) < rounding
        assert at.loss == pytest.approx((below.loss + above.loss) / 2, abs=rounding)


@pytest.mark.parametrize("metal", [0, 1e-3 * (1j - 1)])
def test_a_section_is_an_element_of_high_degree(metal):
    basis, small = basis_of(9, 5), basis_of(5, 3)
    faces = Face(0.0, 4.0, 3.0, small, small), Face(0.7, 5.0, 4.0, small, small)
    section = Section(modes_of(basis, 5.0, 4.0), *faces, 0.7).admittances(np.ones(1), np.array([metal]))
    element = Slope(element_of(basis, (1,) * 14, 0.7, [5, 4], [5, 4]), *faces).admittances(
        np.ones(1), np.array([metal])
    )
    np.testing.assert_allclose(element.real, section.real, atol=1e-5)
    np.testing.assert_allclose(element.imag, section.imag, atol=1e-3 * np.abs(section.imag).max())


@pytest.mark.parametrize("a1, e1, length, accuracy", [(27.1, 0.05, 8.1, "fine"), (38.9, 0.02, 38.9, "normal")])
def test_the_largest_horns_of_release_0_1_are_still_taken(a1, e1, length, accuracy):
    problem = Problem(hl.Horn(0.45, 0, a1, e1, length), C, "TEc11", accuracy)
    assert problem.level == ("draft", "normal", "fine").index(accuracy) and not problem.too_large(problem.level)


def test_threads_change_nothing(monkeypatch):
    alone = solve(WAIST, C)
    monkeypatch.setattr(_chain, "_WORTH_A_THREAD", 0)
    assert solve(WAIST, C).s11 == pytest.approx(alone.s11, abs=1e-12)
    with ThreadPoolExecutor(2) as pool:
        assert hl.sweep.horns([WAIST], C, executor=pool)[0].s11 == pytest.approx(alone.s11, abs=1e-12)


def test_a_stepped_solution_survives_pickling():
    solution = solve(hl.Profile([0, 0, 0.5, 1], [0.4, 0.6, 0.6, 0.9]), C, conductivity=1e6)
    copy = pickle.loads(pickle.dumps(solution))
    assert copy.loss == solution.loss and copy.electric_field(0, 0, 0.2) == solution.electric_field(0, 0, 0.2)


@pytest.mark.parametrize(
    "wall",
    [
        hl.Horn(0.45, 0, 9, 0, 15.6),
        hl.Profile([0, 10, 14, 20], [0.45, 5, 4, 6]),
        hl.Profile([0, 10, 20], [0.45, 6, 6]),
        hl.Horn(0.45, 0.3, 2.5, 0.5, 1.8),
    ],
)
def test_thinning_keeps_the_oblique_waves_of_wide_horns(wall, monkeypatch):
    """The estimate of the error looks only at the faces, so it could not see their loss."""
    thinned = Problem(wall, C, "TEc11", "normal").answer(C, 1, False).wave
    monkeypatch.setattr(_mesh, "thinned", lambda *_: (1.0,) * 5)
    whole = Problem(wall, C, "TEc11", "normal").answer(C, 1, False).wave
    assert thinned.chain.work < whole.chain.work
    assert share_of_limits(change_between(thinned, whole, 1), 1) < 0.4


def test_any_thread_can_limit_blas_and_the_last_one_out_restores_it():
    def threads():
        return {library["num_threads"] for library in _algebra._blas().select(user_api="blas").info()}

    if any(library.get("threading_layer") != "pthreads" for library in _algebra._blas().select(user_api="blas").info()):
        pytest.skip("this BLAS has a limit for each thread")
    original = _algebra._blas().limit(limits=2, user_api="blas")
    first, second = _algebra.one_blas_thread(), _algebra.one_blas_thread()
    try:
        with _algebra.one_blas_thread():
            assert threads() == {1}
        with ThreadPoolExecutor(1) as other:
            other.submit(first.__enter__).result()
            assert threads() == {1}
            second.__enter__()
            other.submit(first.__exit__, None, None, None).result()
            assert threads() == {1}
            second.__exit__(None, None, None)
            assert threads() == {2}
    finally:
        original.restore_original_limits()
        _algebra._let_go()
