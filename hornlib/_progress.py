"""Progress bars for long work."""

from typing import Any


def progress_bar(total: int | None, description: str, shown: bool = True) -> Any:
    """A tqdm bar that appears only once the work has taken two seconds, and is wiped at the end."""
    from tqdm import tqdm

    return tqdm(total=total, desc=description, disable=not shown, delay=2, leave=False)
