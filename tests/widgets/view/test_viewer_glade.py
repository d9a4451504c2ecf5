"""The viewer's .ui files, through libgladeui."""

import os
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import gi
import pytest

gi.require_versions({"Gladeui": "2.0", "Gtk": "3.0"})
from gi.repository import Gladeui

FILES = sorted(Path(os.environ["VOLUMEX_SOURCE_DIR"], "demo/viewer/ui").glob("*.ui"))


@pytest.fixture(scope="module", autouse=True)
def app(tmp_path_factory):
    os.environ["XDG_CONFIG_HOME"] = str(tmp_path_factory.mktemp("config"))
    Gladeui.init()
    return Gladeui.App.get()


def wiring(path):
    """What the code relies on: each id, name, action, handler and choice."""
    root = ElementTree.parse(path).getroot()
    return ({(node.get("class"), node.get("id")) for node in root.iter("object") if node.get("id")}
            | {(node.get("name"), node.get("handler")) for node in root.iter("signal")}
            | {(node.get("id"), node.text) for node in root.iter("item")}
            | {(node.get("name"), node.text) for node in root.iter("property")
               if node.get("name") in ("name", "action-name", "action-target")})


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_glade_opens_and_saves(path, tmp_path):
    project = Gladeui.Project.new()
    Gladeui.App.add_project(project)
    assert project.load_from_file(str(path))
    assert not [thing for thing in project.get_objects() if "Stub" in thing.__gtype__.name]
    assert project.save(str(tmp_path / "saved.ui"))
    assert wiring(path) - wiring(tmp_path / "saved.ui") == set()
