"""Record the README's animation: the first explorer in a real JupyterLab, as its slider moves.

python -m scripts.make_animation
"""

from io import BytesIO

from PIL import Image

from tests.browser.lab import ROOT, jupyter_lab


def main() -> None:
    frames = []
    with jupyter_lab() as lab:
        notebook = lab.run_code("animation.ipynb", "import hornlib as hl\nhl.widgets.first_horn()")
        explorer = notebook.locator(".hornlib-explorer")
        number = explorer.locator(".widget-readout")
        for e1 in [0.2, 0.3, 0.4, *(0.47 + 0.03 * step for step in range(17))]:
            with lab.new_picture(explorer):
                number.fill(f"{e1:.3f}")
                number.press("Enter")
            number.blur()
            frames.append(Image.open(BytesIO(explorer.screenshot())).convert("RGB"))
    palette = frames[10].quantize(128)
    first, *rest = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames + frames[-2:0:-1])
    first.save(ROOT / "docs" / "slider.gif", save_all=True, append_images=rest, duration=140, loop=0)


if __name__ == "__main__":
    main()
