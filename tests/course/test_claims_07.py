"""What page 07 says of the designer."""

from hornlib.widgets._designer import _Designer
from tests.course.pages import readout


def designed(**settings):
    """The verdicts before and after Design is pressed, and the wall."""
    designer = _Designer()
    for name, value in settings.items():
        designer.explorer.controls[name].value = value
    before = readout(designer.explorer)
    designer.start()
    designer.worker.join()
    before, after = (
        [cells == ["met"] for cells in shown.values()][1:] for shown in (before, readout(designer.explorer))
    )
    return before, after, designer.result.wall


def test_try_07_1(answer):
    assert designed()[:2] == ([False, False, False, True], [True] * 4)


def test_try_07_2(answer):
    wall = designed(e_angle=26, h_angle=36)[2]
    assert wall.b[-1] > wall.a[-1]


def test_try_07_3(answer):
    assert not any(designed(e_angle=16, h_angle=16, length=40)[1][:2])
