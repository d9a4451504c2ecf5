"""A program that was linked against a release runs with today's libraries."""

import platform
import xml.etree.ElementTree as ElementTree

import abi
import pytest

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="the baseline is of x86-64")


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return abi.describe(tmp_path_factory.mktemp("abi"))


@pytest.mark.parametrize("name", abi.LIBRARIES)
def test_the_library_keeps_its_abi(name, today, tmp_path):
    assert abi.breaks(abi.baseline(name).read_text(), today[name], tmp_path) == ""


def without(*paths):
    """The core's baseline less the elements at these paths."""
    root = ElementTree.fromstring(abi.baseline("libvolumex-1").read_text())
    for path in paths:
        doomed = root.findall(path)
        assert doomed, path
        for parent in root.iter():
            parent[:] = [child for child in parent if child not in doomed]
    return ElementTree.tostring(root, encoding="unicode")


def test_a_function_may_come_but_not_go(tmp_path):
    fewer = without(".//*[@name='vlx_camera_reset']")
    assert abi.breaks(fewer, without(), tmp_path) == ""
    assert "vlx_camera_reset" in abi.breaks(without(), fewer, tmp_path)


def test_a_function_may_not_gain_a_parameter(tmp_path):
    fewer = without(".//function-decl[@name='vlx_camera_set_target']/parameter[@name='z']")
    assert "vlx_camera_set_target" in abi.breaks(fewer, without(), tmp_path)


def test_only_a_pick_may_grow(tmp_path):
    fewer = without(".//class-decl[@name='VlxPick']/data-member[last()]")
    assert abi.breaks(fewer, without(), tmp_path) == ""
    assert "VlxPick" in abi.breaks(without(), fewer, tmp_path)
    fewer = without(".//class-decl[@name='VlxColor']/data-member[last()]")
    assert "VlxColor" in abi.breaks(fewer, without(), tmp_path)
