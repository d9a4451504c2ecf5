"""The files in vlxscene/VERSION must load as they do here in every later release. Add files, and
change neither those that are there nor their answers.

| Sample | Holds |
|---|---|
| everything | Every property at a value other than its default, and every kind of embedded data |
| linked | Every way to name a file or a store and to say how it is read |
| contours | A structure set with its grid, in a folder that is named after its patient |
| short | As little as a person would type |
| viewer | What the viewer saves of its window. The test viewer-scenes opens it in the viewer |
"""

import json
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import gi
import numpy as np
import pytest

gi.require_version("Volumex", "1.0")
from gi.repository import GObject, Volumex  # noqa: E402

HERE = Path(__file__).parent
IO = HERE.parents[1] / "core/io"
SAMPLES = sorted(path.name for path in (HERE / "vlxscene/1").glob("*.vlxscene*") if path.is_file())
NEEDS = {"everything.vlxscene.zip": "archive", "contours.vlxscene": "dicom"}
RAMP = np.arange(64).reshape(4, 4, 4)
TURNED = [0, 1, 0, -1, 0, 0, 0, 0, 1]


@pytest.fixture
def folder(tmp_path: Path) -> Path:
    """A copy of the samples, with the one file whose name is not UTF-8 and so is not in git."""
    copy = shutil.copytree(HERE / "vlxscene/1", tmp_path / "1")
    shutil.copy(copy / "ramp.nrrd", copy / os.fsdecode(b"caf\xe9.nrrd"))
    return copy


class Loaded:
    """A sample that has loaded with no warning, and the renderers that it has settings for."""

    def __init__(self, path: Path) -> None:
        if NEEDS.get(path.name) in os.environ["VOLUMEX_LEFT_OUT"].split():
            pytest.skip(f"built without {NEEDS[path.name]}")
        self.file = Volumex.SceneFile(path=str(path))
        self.scene = scene = self.file.props.scene
        self.attached = {"3d": Volumex.Renderer(scene=scene),
                         "coronal": Volumex.SliceRenderer(scene=scene),
                         "straightened": Volumex.SliceRenderer(scene=scene)}
        for name, renderer in self.attached.items():
            self.file.attach(name, renderer)
        self.file.load(None)
        assert self.file.props.warnings == []

    def pairs(self, root: dict) -> Iterator[tuple[dict, GObject.Object]]:
        """Each JSON object of a file that holds properties, with the object that has them."""
        scene = self.scene
        yield root.get("settings", {}), scene
        yield root.get("camera", {}), scene.props.camera
        yield root.get("cursor", {}), scene.props.cursor
        yield from ((view, scene.get_view(view["name"])) for view in root.get("views", []))
        yield from zip(root.get("measurements", []), scene.list_measurements(), strict=True)
        for kind, shapes in [("clip", scene.list_clips()), ("surface", scene.list_surfaces()),
                             ("marker", scene.list_markers())]:
            nodes = [node for node in root.get("shapes", []) if node["type"] == kind]
            yield from zip(nodes, shapes, strict=True)
        owners = [*zip(root["volumes"], scene.list_volumes(), strict=True),
                  *((node, self.attached[name]) for name, node in root.get("attached", {}).items()
                    if name in self.attached)]
        for node, owner in owners:
            yield node, owner
            for key in "buffer", "labels", "sequence", "camera", "cursor", "figure", "curve":
                if isinstance(node.get(key), dict):
                    yield node[key], owner.get_property(key)

    def properties(self, root: dict) -> Iterator[tuple[GObject.Object, GObject.ParamSpec, Any]]:
        """Each member of a file that is a plain property, with its value there."""
        for node, owner in self.pairs(root):
            for spec in owner.list_properties():
                if (spec.name in node and spec.flags & GObject.ParamFlags.WRITABLE
                        and not spec.value_type.is_a(GObject.Object)
                        and not isinstance(node[spec.name], dict)):
                    yield owner, spec, node[spec.name]


def as_json(value: Any) -> Any:
    return (list(value) if isinstance(value, Volumex.Color)
            else value.value_nick if isinstance(value, GObject.GEnum) else value)


def read(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8-sig"))


def values(buffer: Volumex.Buffer) -> list:
    return buffer.to_numpy(stored=True).ravel().tolist()


def words(node: Any) -> set[str]:
    """All the keys and the strings in a JSON tree."""
    if isinstance(node, dict):
        return set(node).union(*map(words, node.values()))
    if isinstance(node, list):
        return set().union(*map(words, node))
    return {node} if isinstance(node, str) else set()


def strings_in(pattern: str, *sources: Path) -> set[str]:
    """The C strings within each match of a pattern."""
    return {string for source in sources
            for match in re.findall(pattern, source.read_text(), re.DOTALL)
            for string in re.findall(r'"([\w-]+)"', match)}


@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "short.vlxscene"])
def test_each_property_has_the_value_in_the_file(folder: Path, name: str) -> None:
    loaded = Loaded(folder / name)
    found = list(loaded.properties(read(folder / name.removesuffix(".zip"))))
    assert len(found) > 50
    for owner, spec, value in found:
        assert as_json(owner.get_property(spec.name)) == value, (type(owner), spec.name)


def test_every_property_that_is_saved_is_in_a_sample(folder: Path) -> None:
    """A sample that has only a property's default would not notice if loading ignored it."""
    saved, sampled = set(), set()
    for name in set(SAMPLES) - set(NEEDS):
        loaded = Loaded(folder / name)
        for owner, spec, value in loaded.properties(read(folder / name)):
            if value != as_json(type(owner)().get_property(spec.name)):
                sampled.add(f"{owner.__gtype__.name}:{spec.name}")
        loaded.file.save(str(folder / "again.vlxscene"), None)
        saved |= {f"{owner.__gtype__.name}:{spec.name}"
                  for owner, spec, _ in loaded.properties(read(folder / "again.vlxscene"))}
    assert len(saved) > 150
    assert saved - sampled == set(), "add a sample that sets these"


def test_every_other_key_is_in_a_sample() -> None:
    """The readers warn of unknown keys, so their sources list all that they know."""
    of_scenes = strings_in(r"VLX_KEYS\(.*?\)|#define RECORD_KEYS[^\n]*", *IO.glob("scene/*.c"))
    of_looks = strings_in(r"keys\[[^\]]*\] = \{.*?\}", IO / "tf/vlx-tf-native.c")
    assert {"gradient-edits", "escaped-path"} < of_scenes and {"trim", "robust", "red"} < of_looks

    scenes = [read(path) for path in HERE.glob("vlxscene/*/*.vlxscene")]
    # The one that a person has edited has commas that Python refuses.
    looks = [read(path) for path in HERE.glob("vlxtf/*/*.vlxtf") if path.stem != "edited"]
    assert of_scenes - words(scenes) == set()
    assert of_looks - words(looks) == set()


@pytest.mark.parametrize("name", ["everything.vlxscene", "everything.vlxscene.zip"])
def test_the_data_of_everything(folder: Path, name: str) -> None:
    loaded = Loaded(folder / name)
    scene = loaded.scene

    ramp, series = scene.list_volumes()
    assert values(ramp.props.buffer) == RAMP.ravel().tolist()
    assert ramp.props.buffer.get_spacing() == ramp.props.labels.get_spacing() == (1, 2, 3)
    assert values(ramp.props.labels) == (RAMP // 16).ravel().tolist()
    assert list(ramp.props.labels.get_overlap(3)) == [1, 2]
    assert ramp.props.transfer_function.get_name(1) == "Liver"
    assert series.props.transfer_function is ramp.props.transfer_function
    assert series.get_matrix()[3] == 5
    assert series.props.sequence.to_numpy().ravel().tolist() == [0.25] * 8 + [0.5] * 8
    assert Path(scene.props.environment).read_bytes() == (folder / "sky.hdr").read_bytes()
    assert scene.props.cursor.props.aligned_to is series

    corner, terrain = scene.list_surfaces()
    assert (corner.count_triangles(), terrain.count_triangles()) == (4, 2)
    assert corner.get_matrix()[3] == 7
    assert values(scene.list_markers()[0].get_picture()) == [255, 0, 0, 255]
    assert scene.list_measurements()[0].get_axes() == pytest.approx(TURNED)
    assert loaded.attached["coronal"].props.curve is scene.list_measurements()[0]
    assert loaded.attached["coronal"].props.cursor.get_axes() == pytest.approx(TURNED)


@pytest.mark.parametrize("name", ["everything.vlxscene", "everything.vlxscene.zip"])
def test_what_has_no_getter_is_saved_again(folder: Path, name: str) -> None:
    """The name of an embedded file is the fingerprint of its data."""
    Loaded(folder / name).file.save(str(folder / "again.vlxscene"), None)
    again = read(folder / "again.vlxscene")

    edit, = again["gradient-edits"]
    assert (edit["x"], edit["y"], edit["z"]) == (1, 2, 3)
    assert edit["buffer"]["fingerprint"] == "ef0260f60e2f81a4"
    assert again["shapes"][1]["mesh"]["fingerprint"] == "74907ca4fe3044cf"
    assert again["shapes"][3]["mesh"]["smooth-edges"] is True
    assert again["shapes"][3]["mesh"]["intensity-levels"]["fingerprint"] == "9f60c04c50ad77a6"
    assert [volume.get("automatic-name") for volume in again["volumes"]] == [True, None]
    assert again["attached"]["3d"]["figure"]["texts"] == [
        {"number": 2, "text": "A", "x": 4, "y": -4, "color": [1, 0, 0, 1]}]


def test_linked_files_are_read_as_they_were(folder: Path) -> None:
    volumes = Loaded(folder / "linked.vlxscene").scene.list_volumes()
    series, frame, layer, raw, odd_name, store, frame_of_store, own_source = (
        volume.props for volume in volumes)

    assert series.sequence.to_numpy().ravel().tolist() == list(range(16))
    assert values(frame.buffer) == list(range(8, 16))
    assert list(frame.labels.get_overlap(values(frame.labels)[0])) == [1, 2]
    assert values(layer.buffer) == [1] * 8
    assert values(raw.buffer) == list(range(16))
    assert (raw.buffer.get_components(), raw.buffer.get_spacing()) == (2, (1, 2, 3))
    assert values(odd_name.buffer) == values(own_source.buffer) == RAMP.ravel().tolist()

    assert values(store.source.read(0, 1, None, None)) == list(range(24, 32))
    assert values(store.label_source.read(0, 0, None, None)) == [0, 1] * 4
    assert (store.source.props.memory_budget, store.sequence.props.loop) == (50, False)
    assert values(frame_of_store.source.read(0, 0, None, None)) == list(range(16, 24))


def test_contours_in_a_masked_folder(folder: Path) -> None:
    labels = Loaded(folder / "contours.vlxscene").scene.props.labels.to_numpy()
    assert labels.shape == (2, 4, 4) and labels.sum() == 8 and labels[:, 1:3, 1:3].all()


def test_a_short_one_that_was_typed(folder: Path) -> None:
    scene = Loaded(folder / "short.vlxscene").scene
    assert values(scene.props.buffer) == RAMP.ravel().tolist()
    assert (scene.props.background_color.red, scene.props.shininess) == (1, 128)
    assert scene.list_clips()[0].props.shape == Volumex.ClipShape.SPHERE
