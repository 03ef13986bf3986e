import pytest

from tests.browser.lab import jupyter_lab


@pytest.fixture(scope="module")
def running_lab():
    with jupyter_lab() as lab:
        yield lab


@pytest.fixture
def lab(running_lab):
    running_lab.resize(1280)
    yield running_lab
    running_lab.close()
