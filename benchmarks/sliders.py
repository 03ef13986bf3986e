"""From a key press on a slider to the new picture in Chromium, beside `ipywidgets.interact` with pyplot.

The workbench's slider through a solved band is timed too, to its picture and to its figures; `workbench` as an
argument times only that. Also: how far a drag lags, and the memory of many updates and of the whole course.
"""

import statistics
import sys

import psutil

from tests.browser.lab import jupyter_lab
from tests.support import NOTEBOOKS

PEER = """
import ipywidgets, matplotlib.pyplot as plt, numpy as np, hornlib as hl

@ipywidgets.interact(e1=ipywidgets.FloatSlider(0.67, min=0, max=0.9, step=0.005))
def show(e1):
    horn = hl.PAPER_HORN.replace(e1=e1)
    pattern = hl.far_field(horn, 1.21e9)
    _, axes = plt.subplots(1, {panels}, figsize=(620 / 80, 340 / 80), dpi=80)
    {draw}
    plt.show()
"""
FULL_WAVE = (
    "hl.plot.cuts(hl.fullwave.solve(horn, 1.21e9).pattern, axes, cross=True, absolute=True, label='a'); "
    "hl.plot.cuts(pattern, axes, cross=True, absolute=True, label='b', linestyle='--')"
)
CASES = {
    "paper's model, cuts": ("first_horn()", 2, "hl.plot.horn(horn, axes[0]); hl.plot.cuts(pattern, axes[1])"),
    "paper's model, u-v map": ("radiation()", 2, "hl.plot.cuts(pattern, axes[0]); hl.plot.uv_map(pattern, axes[1])"),
    "full wave": ("full_wave()", 1, FULL_WAVE),
}

# Each press goes to a value not seen before. The clock stops once the new picture is decoded.
PRESS = """async panel => {
    const picture = () => panel.querySelector('img'), old = picture().src, start = performance.now();
    panel.querySelector('.noUi-handle').dispatchEvent(new KeyboardEvent('keydown', {key: 'ArrowLeft', bubbles: true}));
    await new Promise(done => {
        const watcher = new MutationObserver(() => {
            if (picture() && picture().src !== old) { watcher.disconnect(); done() }
        });
        watcher.observe(panel, {subtree: true, childList: true, attributes: true});
    });
    await picture().decode();
    return performance.now() - start;
}"""
# The same, and then on to the figures, which follow the picture.
TUNE = f"""async panel => {{
    const readout = panel.querySelector('.hornlib-readout'), start = performance.now();
    const figures = new Promise(done => new MutationObserver((_, watcher) => {{
        watcher.disconnect(); done(performance.now() - start)
    }}).observe(readout, {{subtree: true, childList: true}}));
    return [await ({PRESS})(panel), await figures];
}}"""
BENCHES = {
    "the first horn": ("", "Overview"),
    "corrugated": ("design: corrugated", "Overview"),
    "corrugated, all curves": ("design: corrugated", "Curves"),
    "choke feed on its dish": ("choke feed", "On the dish"),
    "oval beam on its dish, beside a pinned horn": ("design: oval_beam", "Cuts"),
}
DRAG = """async panel => {
    const handle = panel.querySelector('.noUi-handle'), box = handle.getBoundingClientRect();
    const send = (target, type, x) => target.dispatchEvent(
        new MouseEvent(type, {clientX: box.x + x, clientY: box.y + 5, buttons: +(type !== 'mouseup'), bubbles: true}));
    const pause = time => new Promise(done => setTimeout(done, time));
    let pictures = 0;
    new MutationObserver(() => pictures++).observe(panel.querySelector('img'), {attributeFilter: ['src']});
    send(handle, 'mousedown', 5);
    for (let step = 1; step <= 50; step++) { await pause(16); send(handle, 'mousemove', 5 - 1.5 * step) }
    send(handle, 'mouseup', -70);
    const during = pictures;
    await pause(4000);
    return [during, pictures - during];
}"""


def panel_of(lab, name, code):
    panel = lab.run_code(name, code).locator(".jp-OutputArea").first
    panel.locator("img").wait_for()
    return panel


def latency(lab, name, code):
    panel, times = panel_of(lab, name, code), []
    for _ in range(25):
        lab.page.wait_for_timeout(250)
        times.append(panel.evaluate(PRESS))
    lab.close()
    return statistics.median(times[4:])


def workbench(lab):
    panel = panel_of(lab, "bench.ipynb", "import hornlib as hl; hl.widgets.workbench()")
    for width in (1024, 1920):
        lab.resize(width)
        for name, (preset, view) in BENCHES.items():
            for button in ["Reset", "Pin"] if "pinned" in name else ["Reset"]:
                panel.get_by_role("button", name=button, exact=True).click()
            if preset:
                panel.get_by_label("start from").select_option(label=preset)
            panel.get_by_role("button", name=view, exact=True).click()
            lab.page.wait_for_timeout(1000)
            panel.locator(".hornlib-bench:not(.hornlib-stale)").wait_for()
            times = []
            for _ in range(25):
                lab.page.wait_for_timeout(250)
                times.append(panel.evaluate(TUNE))
            picture, figures = map(statistics.median, zip(*times[4:]))
            print(f"workbench at {width} px, {name}: picture {picture:.0f} ms, figures {figures:.0f} ms", flush=True)
    lab.close()


def megabytes(lab):
    """The server and its kernels, with shared pages counted once."""
    server = psutil.Process(lab.server.pid)
    return sum(process.memory_full_info().pss for process in (server, *server.children(recursive=True))) / 1e6


def main():
    with jupyter_lab() as lab:
        workbench(lab)
    if sys.argv[1:] == ["workbench"]:
        return

    with jupyter_lab() as lab:
        for number, (name, (explorer, panels, draw)) in enumerate(CASES.items()):
            ours = latency(lab, f"ours{number}.ipynb", f"import hornlib as hl; hl.widgets.{explorer}")
            peer = latency(lab, f"peer{number}.ipynb", PEER.format(panels=panels, draw=draw))
            print(f"{name}: {ours:.0f} ms; interact {peer:.0f} ms, {peer / ours:.1f} times as long", flush=True)

        for explorer in ("full_wave", "first_horn"):
            panel = panel_of(lab, f"{explorer}.ipynb", f"import hornlib as hl; hl.widgets.{explorer}()")
            print("{}: a drag of 50 steps drew {} pictures, and {} after it".format(explorer, *panel.evaluate(DRAG)))
        used = []
        for _ in range(6):
            for key in ["ArrowRight"] * 50 + ["ArrowLeft"] * 50:
                with lab.new_picture(panel):
                    panel.locator(".noUi-handle").press(key)
            used.append(megabytes(lab))
        print(f"500 updates changed the memory by {used[-1] - used[0]:+.1f} MB", flush=True)

    with jupyter_lab() as lab:
        for path in NOTEBOOKS:
            lab.run(path.name).locator(".hornlib-explorer").last.wait_for()
        print(f"JupyterLab with all {len(NOTEBOOKS)} notebooks run and left open: {megabytes(lab):.0f} MB")


if __name__ == "__main__":
    main()
