"""The files in ui/ stand for those that users have saved. Add to them, and never edit one."""

import time
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import gi
import pytest

gi.require_versions({"Gdk": "3.0", "Gtk": "3.0", "Volumex": "1.0", "VolumexGtk": "1.0"})
from gi.repository import Gdk, GLib, GObject, Gtk, Volumex, VolumexGtk  # noqa: E402, F401

FOLDER = Path(__file__).with_name("ui")
CUBE = bytes(range(100, 164))


@pytest.fixture(autouse=True)
def data_files(tmp_path, monkeypatch):
    (tmp_path / "cube.nrrd").write_bytes(
        b"NRRD0004\ntype: uchar\ndimension: 3\nsizes: 4 4 4\nencoding: raw\n\n" + CUBE)
    (tmp_path / "labels.bin").write_bytes(bytes([0, 1] * 32))
    monkeypatch.chdir(tmp_path)


def build(path):
    builder = Gtk.Builder()
    builder.add_from_file(str(path))
    return builder


def meaning(text, value, builder):
    """What `text` says, as a thing of the same kind as `value`."""
    if isinstance(value, GObject.GEnum):
        return next(each for each in value.__enum_values__.values() if each.value_nick == text)
    if isinstance(value, Gdk.RGBA):
        color = Gdk.RGBA()
        assert color.parse(text)
        return color
    if isinstance(value, GObject.Object):
        return builder.get_object(text)
    if isinstance(value, list):
        return text.split("\n")
    if isinstance(value, bool):
        return text == "True"
    return pytest.approx(float(text)) if isinstance(value, float) else type(value)(text)


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.ui")), ids=lambda path: path.stem)
def test_every_value_arrives(path):
    builder = build(path)
    found, expected = {}, {}
    for element in ElementTree.parse(path).iterfind(".//object[@id]"):
        for setting in element.iterfind("property"):
            key = element.get("id"), setting.get("name")
            found[key] = builder.get_object(key[0]).get_property(key[1])
            expected[key] = meaning(setting.text, found[key], builder)
    assert found and found == expected


def test_references_alone_load_classify_and_draw():
    get = build(FOLDER / "wired.ui").get_object
    deadline = time.monotonic() + 60
    while any(get(name).props.busy for name in ("reader", "raw", "preset", "classifier")):
        assert time.monotonic() < deadline
        GLib.MainContext.default().iteration(False)

    assert get("volume").get_bytes().get_data() == CUBE
    assert get("colors").to_numpy().shape == (4, 4, 4, 4)
    assert get("second_view").props.azimuth == 30
    picture = get("renderer").render(32, 32, None).to_numpy().reshape(32, 32, 4)
    assert list(picture[0, 0]) == [0, 0, 255, 255]
    assert picture[16, 16, 0] > 0


def test_references_alone_open_a_study_and_slice_it():
    get = build(FOLDER / "study.ui").get_object
    deadline = time.monotonic() + 60
    while get("reader").props.busy:
        assert time.monotonic() < deadline
        GLib.MainContext.default().iteration(False)

    assert set(get("scene").list_volumes()) == {get("ct"), get("pet")}
    assert get("graph").props.buffer.get_bytes().get_data() == CUBE
    assert get("scene").list_measurements() == [get("centre_line")]
    _, x, y, _ = get("coronal").project(1, 2, 1)
    assert get("coronal").pick(x, y).get_value(get("ct")) == pytest.approx(CUBE[1 + 4 * 2 + 16])
