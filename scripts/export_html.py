"""Export the course as static pages, in which each explorer appears as its first picture.

python scripts/export_html.py build/html
"""

import re
import shutil
import sys
from pathlib import Path

import nbformat
from nbconvert import HTMLExporter

ROOT = Path(__file__).parents[1]


def export(folder: Path) -> None:
    books = {path.stem: nbformat.read(path, as_version=4) for path in sorted(ROOT.glob("notebooks/*.ipynb"))}
    for path in ROOT.glob("docs/*.md"):  # the course links to these
        page = nbformat.v4.new_markdown_cell(path.read_text(encoding="utf-8"))
        books[path.stem] = nbformat.v4.new_notebook(cells=[page])
    books["index"] = books["00_start_here"]

    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(ROOT / "notebooks" / "from_scratch.py", folder)
    exporter = HTMLExporter(exclude_input_prompt=True, exclude_output_prompt=True)
    for name, book in books.items():
        page, _ = exporter.from_notebook_node(book, resources={"metadata": {"name": name}})
        page = re.sub(r'href="(?:\.\./docs/)?(\w+)\.(?:ipynb|md)', r'href="\1.html', page)
        (folder / f"{name}.html").write_text(page, encoding="utf-8")
    print(f"wrote {len(books)} pages; open {folder / 'index.html'}")


if __name__ == "__main__":
    export(Path(sys.argv[1]))
