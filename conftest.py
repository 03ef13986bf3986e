"""Settings shared by the tests, the docstrings' examples and the notebooks."""

import matplotlib
import pytest

matplotlib.use("Agg")


def pytest_collectstart(collector):
    if hasattr(collector, "skip_compare"):
        # Progress bars come and go with the machine's speed, and the HTML tables repeat the plain text.
        collector.skip_compare += ("stderr", "text/html", "application/vnd.plotly.v1+json")


@pytest.fixture(autouse=True)
def _examples_write_to_a_scratch_folder(request, tmp_path, monkeypatch):
    if isinstance(request.node, pytest.DoctestItem):
        monkeypatch.chdir(tmp_path)
