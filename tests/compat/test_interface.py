"""Nothing in interface.txt is removed or changed."""

import interface
import pytest

ZOOM = "property VlxCamera:zoom gdouble read write late default=1 range=0.5..10"


def test_the_interface_keeps_all_that_was_released():
    released = interface.BASELINE.read_text(encoding="utf-8").splitlines()
    assert {line.split()[0] for line in released} >= {"function", "property", "signal", "enum"}
    assert interface.breaks(released, interface.describe()) == []


@pytest.mark.parametrize("old, new", [
    ("zoom", "scale"), ("gdouble", "gfloat"), (" write", ""), (" late", ""),
    ("default=1", "default=2"), ("0.5..", "0.6.."), ("..10", "..9"), (" range=0.5..10", ""),
])
def test_a_change_is_a_break(old, new):
    (report,) = interface.breaks([ZOOM], [ZOOM.replace(old, new)])
    assert "VlxCamera:zoom" in report


@pytest.mark.parametrize("lines", [
    [ZOOM], [ZOOM, "signal VlxCamera::moved ()->void"], [ZOOM + " more"],
    [ZOOM.replace("0.5..10", "-1e+30..inf")],
])
def test_an_addition_is_no_break(lines):
    assert interface.breaks([ZOOM], lines) == []
