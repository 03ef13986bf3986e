"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import importlib
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

FilePath = str | os.PathLike[str]
Source = FilePath | IO[str] | IO[bytes]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_lines(source: Source, max_bytes: int) -> list[str]:
    """The lines of a path or an open file. The last is empty if the file ends with a line break."""
    data = _content(source, max_bytes)
    text = data if isinstance(data, str) else _decoded(data)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # The second is a byte-order mark in a file that its owner opened as Windows-1252.
    return text.lstrip("\ufeff").removeprefix("ï»¿").rstrip("\x1a").split("\n")


def _content(source: Source, max_bytes: int) -> str | bytes:
    if isinstance(source, str) and "\n" in source and not os.path.exists(source):
        raise FileNotFoundError("this is text, not a file's name; to read text, pass io.StringIO(text)")
    if isinstance(source, str | bytes | int | os.PathLike):
        with open(source, "rb") as file:
            check_size(os.fstat(file.fileno()).st_size, max_bytes)
            return _content(file, max_bytes)
    if not hasattr(source, "read"):
        raise ValueError(f"expected a path or an open file, not {source!r:.60}")
    pieces: list[Any] = []
    try:
        while piece := source.read(2**24):
            pieces.append(piece)
            check_size(sum(map(len, pieces)), max_bytes)
    except UnicodeError as error:
        raise ValueError(f"the open file cannot be decoded ({error}); open it with 'rb', or pass its path") from None
    return b"".join(pieces) if isinstance(piece, bytes) else "".join(pieces)


def check_size(size: int, max_bytes: int) -> None:
    if size > max_bytes:
        raise ValueError(f"the file is too large: the limit is {max_bytes / 1e6:g} MB")


def _decoded(data: bytes) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("this is a workbook or an archive, not text; save it as CSV")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    start = data[:400]
    if encoding == "utf-8" and start.count(0) > len(start) / 4:  # UTF-16 without its mark
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        if not encoding.startswith("utf-8"):
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise ValueError(f"line {line}: the {encoding} text breaks off; the file may be truncated") from None
        # Only titles and units can differ between code pages, and never a number.
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")


@contextmanager
def naming(source: Source) -> Iterator[None]:
    """Put the file's name, if it has one, before any complaint about it."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    try:
        yield
    except ValueError as error:
        if not isinstance(name, str | os.PathLike):
            raise
        raise ValueError(f"{Path(name).name}: {error}") from None


@contextmanager
def replacing(path: FilePath, binary: bool = False) -> Iterator[IO[Any]]:
    """A file that takes the place of `path` only once it is complete."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"the first argument must be the path to write to, but is {path!r:.60}")
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {os.fspath(path)}: its folder does not exist")
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with open(draft, "xb") if binary else open(draft, "x", encoding="utf-8", newline="\n") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.is_file():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def optional(module: str, package: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f'this export needs {package}: run pip install {package}, or pip install ".[export]" in hornlib\'s '
            "folder for all of hornlib[export]"
        ) from error
