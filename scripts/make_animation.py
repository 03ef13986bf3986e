"""Record the README's animation: an explorer of notebook 00 in a real JupyterLab, as its slider moves.

python -m scripts.make_animation
"""

from io import BytesIO

from PIL import Image

from tests.browser.lab import ROOT, jupyter_lab


def main() -> None:
    frames = []
    with jupyter_lab() as lab:
        notebook = lab.run_code("animation.ipynb", "import hornlib as hl\nhl.widgets.squashed_horn()")
        explorer = notebook.locator(".hornlib-explorer")
        number = explorer.locator(".widget-readout")
        for e1 in [0.15, 0.25, 0.33, 0.4, *(0.45 + 0.04 * step for step in range(6)), 0.7, 0.74, 0.77, 0.8]:
            with lab.new_picture(explorer):
                number.fill(f"{e1:.2f}")
                number.press("Enter")
            number.blur()
            frames.append(Image.open(BytesIO(explorer.screenshot())).convert("RGB"))
    palette = frames[10].quantize(128)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames + frames[-2:0:-1])
    pauses = [900 if index in (0, 9) else 160 for index in range(len(rest) + 1)]  # at the problem and at the cure
    first.save(ROOT / "docs" / "slider.gif", save_all=True, append_images=rest, duration=pauses, loop=0)


if __name__ == "__main__":
    main()
