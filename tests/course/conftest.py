import pytest

from tests.course.pages import answers_to_tries


@pytest.fixture
def answer(request):
    """`test_try_04_1` gets the folded answer to the first thing to try on page 04."""
    page, number = request.node.name.split("_")[2:]
    return answers_to_tries(page)[int(number) - 1]
