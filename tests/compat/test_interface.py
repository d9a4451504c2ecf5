"""Nothing in interface.txt is removed or changed."""

import re

import interface
import pytest
from describe import ROOT, libraries, python

ZOOM = "property VlxCamera:zoom gdouble read write late default=1 range=0.5..10"


def test_the_interface_keeps_all_that_was_released():
    released = interface.released(of_web=False)
    assert {line.split()[0] for line in released} >= {"function", "property", "signal", "enum"}
    assert interface.breaks(released, interface.describe()) == []


def test_the_man_page_names_every_variable():
    named = re.findall(r"^\.B (VOLUMEX_\w+)", (ROOT / "data/man/volumex.1").read_text(), re.M)
    assert {line.split()[1] for line in libraries.variable_lines()} == set(named)


@pytest.mark.parametrize("new, is_break", [
    (lambda a, b=1, *, c=2, **more: 0, False), (lambda a=0, b=1, d=3, c=2, **more: 0, False),
    (lambda a, b=2, *, c=2, **more: 0, True), (lambda a, *, b=1, c=2, **more: 0, True),
    (lambda a, b=1, *, c=2, d, **more: 0, True), (lambda a, b=1, *, c=2: 0, True),
])
def test_a_python_signature_may_only_grow(new, is_break):
    old = python.function_line("f", lambda a, b=1, *, c=2, **more: 0)
    assert bool(interface.breaks([old], [python.function_line("f", new)])) == is_break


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
