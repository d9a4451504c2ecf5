"""3D Slicer's markups files, against Python's JSON, and its curves against VTK, which it uses."""

import json

import gi
import numpy as np
import pytest

gi.require_version("Volumex", "1.0")
from gi.repository import Gio, GLib, Volumex  # noqa: E402

LPS = np.array([-1, -1, 1])
POINTS = [[10.5, -20, 30], [13.5, -16, 42], [0, 0, 1e-3], [7, 8, 9]]
TURN = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]


def markup(kind, points=(), **more):
    return {"type": kind, "controlPoints": [{"position": point} for point in points], **more}


@pytest.fixture
def load(tmp_path):
    """Give the scene and the warnings of a file with these markups."""
    def load(*markups, text=None):
        path, scene = tmp_path / "Plan.mrk.json", Volumex.Scene()
        path.write_bytes(json.dumps({"markups": markups}).encode() if text is None else text)
        try:
            return scene, scene.load_markups(str(path))[1]
        except GLib.Error:
            assert scene.list_measurements() == scene.list_markers() == []
            raise
    return load


def points_of(measurement):
    return np.array([measurement.get_point(i) for i in range(measurement.get_n_points())])


def length_of(points):
    return np.linalg.norm(np.diff(points, axis=0), axis=1).sum()


def place_of(marker):
    return marker.get_properties("position-x", "position-y", "position-z")


@pytest.mark.parametrize("space, factor", [
    ({}, LPS),
    ({"coordinateSystem": "LPS", "coordinateUnits": "mm"}, LPS),
    ({"coordinateSystem": "RAS"}, 1),
    ({"coordinateUnits": "um"}, LPS / 1000),
    ({"coordinateSystem": "RAS", "coordinateUnits": ["cm", "UCUM", "centimeter"]}, 10),
])
def test_spaces_and_units(load, space, factor):
    box = markup("ROI", center=POINTS[0], size=[4, 5, 6], orientation=list(TURN.ravel()), **space)
    scene, warnings = load(markup("Line", POINTS[:2], **space), box,
                           markup("Fiducial", POINTS[:1], **space))
    line, box = scene.list_measurements()
    unit = np.max(np.abs(factor))
    assert warnings == []
    assert points_of(line) == pytest.approx(np.array(POINTS[:2]) * factor)
    assert line.props.value == pytest.approx(13 * unit)
    assert place_of(*scene.list_markers()) == pytest.approx(np.array(POINTS[0]) * factor)
    assert points_of(box)[0] == pytest.approx(np.array(POINTS[0]) * factor)
    assert box.get_properties("size-x", "size-y", "size-z") == pytest.approx(
        np.array([4, 5, 6]) * unit)
    assert np.reshape(box.get_axes(), (3, 3)) == pytest.approx(TURN.T * np.sign(factor))


def test_names_and_looks(load):
    display = {"color": [0, 1, 1], "selectedColor": [1, 0.5, 0], "opacity": 0.25,
               "visibility": False}
    angle, = load(markup("Angle", POINTS[:3], display=display))[0].list_measurements()
    assert (angle.props.name, angle.props.visible) == ("Plan", False)
    assert tuple(angle.props.color) == (1, 0.5, 0, 0.25)

    points = markup("Fiducial", POINTS[:2])
    points["controlPoints"][0].update(label="Nasion", visibility=False)
    scene, _ = load(points, markup("ClosedCurve", POINTS, name="Rim"), markup("Curve", POINTS))
    assert [one.get_properties("text", "visible") for one in scene.list_markers()] == [
        ("Nasion", False), (None, True)]
    assert [one.get_properties("name", "closed") for one in scene.list_measurements()] == [
        ("Rim", True), (None, False)]


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("count", [2, 3, 4, 9, 40])
def test_a_spline_is_the_one_that_slicer_makes_with_vtk(load, closed, count):
    geometry = pytest.importorskip("vtkmodules.vtkCommonComputationalGeometry")
    points = np.random.default_rng(count).uniform(-50, 50, (count, 3)).astype("float32").tolist()
    spline = geometry.vtkParametricSpline()  # of cardinal splines, unless told otherwise
    spline.SetNumberOfPoints(count)
    for index, point in enumerate(points):
        spline.SetPoint(index, *point)
    spline.SetClosed(closed)
    spline.SetParameterizeByLength(False)
    expected = np.zeros((10 * (count - 1 + closed) + 1, 3))
    for share, point in zip(np.linspace(0, 1, len(expected)), expected):
        spline.Evaluate([share, 0, 0], point, [0] * 9)

    scene, _ = load(markup("ClosedCurve" if closed else "Curve", points, coordinateSystem="RAS"))
    curve, = scene.list_measurements()
    assert np.reshape(curve.list_path(), (-1, 3)) == pytest.approx(expected, abs=1e-9)
    assert curve.props.value == pytest.approx(length_of(expected))


def test_a_stated_length_tells_the_curves_type(load):
    def curve_of(length):
        stated = [{"name": "length", "enabled": True, "value": length, "units": "mm"}]
        scene, warnings = load(markup("Curve", POINTS, measurements=stated))
        return scene.list_measurements()[0], warnings

    straight = length_of(POINTS)
    linear, warnings = curve_of(straight)
    assert linear.props.curve_type == Volumex.CurveType.LINEAR and warnings == []
    other, warnings = curve_of(500)
    assert other.props.curve_type == Volumex.CurveType.SPLINE and "says 500 mm" in warnings[0]
    assert curve_of(other.props.value)[1] == []


def test_what_is_left_out_is_said(load):
    line = markup("Line", POINTS[:1], name="Half")
    line["controlPoints"].append({"position": "", "positionStatus": "undefined"})
    box = markup("ROI", POINTS[:1], size=[1, 2, 3], insideOut=True,
                 orientation=[2, 0.5, 0, 0, 1, 0, 0, 0, 1])
    scene, warnings = load(markup("Plane", POINTS[:3], name="Cut"), line, box)
    assert [one.get_n_points() for one in scene.list_measurements()] == [1, 1]
    assert scene.list_measurements()[1].props.size_x == 2
    for warning, words in zip(warnings, ["“Cut” is left out", "“Half” that were not placed",
                                         "“Markup 3” is sheared", "inside out"], strict=True):
        assert words in warning
    assert load()[1] == ["The file has no measurement and no point"]


@pytest.mark.parametrize("bad, words", [
    ({}, "Markup 2: It has no “type”"),
    (markup("Line", [[1, 2]], name="Gap"), "Gap: Point 1: “position” must be a list of 3 numbers"),
    (markup("Line", [[1, 2, "3"]]), "“position” must be"),
    (markup("Line", [[1, 2, 1e10]]), "beyond 1e\\+09 mm"),
    (markup("Line", POINTS), "4 points, and may have at most 2"),
    (markup("Line", coordinateSystem="IJK"), "“LPS” or “RAS”"),
    (markup("Line", coordinateUnits="inch"), "“coordinateUnits” must be"),
    (markup("Line", controlPoints={}), "“controlPoints” must be a list"),
    (markup("Line", display={"visibility": "no"}), "true or false"),
    (markup("ROI", center=[0, 0, 0]), "“size” must be"),
    (markup("ROI", center=[0, 0, 0], size=[1, -1, 1]), "sides must be"),
    (markup("ROI", center=[0, 0, 0], size=[1, 1, 1], orientation=[1] * 9), "lie in one plane"),
    (markup("Fiducial", [[0, 0, 0]] * 10000), "more than 10000"),
    (markup("Curve", [[0, 0, 0]] * 100001), "at most 100000"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_bad_markup_is_named_and_nothing_is_added(load, bad, words):
    with pytest.raises(GLib.Error, match=f"Plan.mrk.json: .*{words}"):
        load(markup("Line", POINTS[:2]), bad)


@pytest.mark.parametrize("text, words", [
    (b"# Markups fiducial file version = 4.11\n", "not a markups file"),
    (b'{"rows": []}', "no list of “markups”"),
    (b'{"markups": [{"type": "Li', "breaks off"),
    (b'{"markups": ' + b"[" * 100, "nested"),
    (b"{" + b" " * (17 << 20), "16"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_a_bad_file(load, text, words):
    with pytest.raises(GLib.Error, match=words):
        load(text=text)


def full_scene():
    scene = Volumex.Scene()
    text = " ".join(map(str, np.ravel(POINTS) / 3))
    for settings in [{"kind": "distance", "name": 'Nœud "1"\n\\', "on_top": True},
                     {"kind": "angle", "color": (0.1, 0.2, 0.3, 0.4), "visible": False},
                     {"kind": "curve"}, {"kind": "curve", "closed": True, "curve_type": "linear"},
                     {"kind": "sphere", "radius": 1 / 7}, {"kind": "box", "size_y": 0.1}]:
        Volumex.Measurement(points=text, scene=scene, **settings)
    scene.list_measurements()[-1].set_axes(list(TURN.ravel()))
    for label, color, point in zip(["A", None, "C"], ["red", "red", "blue"], POINTS):
        marker = Volumex.Marker.new_with_text(label, *point)
        marker.props.color = color
        scene.add_marker(marker)
    return scene


def describe(scene):
    names = "kind name color visible on-top closed curve-type radius size-x size-y size-z value"
    return ([(one.get_properties(*names.split()), points_of(one).tolist(),
              np.round(one.get_axes(), 12).tolist()) for one in scene.list_measurements()],
            [(one.get_properties("text", "color", "on-top"), place_of(one))
             for one in scene.list_markers()])


def test_all_comes_back_in_one_step_to_undo(tmp_path):
    scene, again, path = full_scene(), Volumex.Scene(), str(tmp_path / "a.mrk.json")
    scene.save_markups(path)
    assert again.load_markups(path)[1] == []
    assert describe(again) == describe(scene)
    assert again.get_history().undo() and describe(again) == ([], [])
    assert again.get_history().redo() and describe(again) == describe(scene)


def test_the_file_is_as_slicer_wants_it(tmp_path):
    def no_integer(digits):
        raise AssertionError(f"{digits} is written as an integer")

    full_scene().save_markups(str(tmp_path / "a.mrk.json"))
    saved = json.loads((tmp_path / "a.mrk.json").read_bytes(), parse_int=no_integer)
    assert saved["@schema"].endswith("/markups-schema-v1.0.3.json#")
    assert [one["type"] for one in saved["markups"]] == [
        "Line", "Angle", "Curve", "ClosedCurve", "ROI", "ROI", "Fiducial", "Fiducial"]
    assert {(one["coordinateSystem"], one["coordinateUnits"]) for one in saved["markups"]} == {
        ("LPS", "mm")}
    line, *_, sphere, box, _, _ = saved["markups"]
    assert [one["position"] for one in line["controlPoints"]] == (LPS * POINTS[:2] / 3).tolist()
    assert (sphere["roiType"], sphere["size"]) == ("Box", [2 / 7] * 3)
    assert box["center"] == (LPS * POINTS[0] / 3).tolist()
    assert np.reshape(box["orientation"], (3, 3)).T == pytest.approx(TURN * LPS)


def wait(start, *arguments):
    results = []
    start(*arguments, lambda _, result: results.append(result))
    while not results:
        GLib.MainContext.default().iteration(True)
    return results[0]


def test_async_and_cancelled(tmp_path):
    scene, again, path = full_scene(), Volumex.Scene(), str(tmp_path / "a.mrk.json")
    cancelled = Gio.Cancellable()
    cancelled.cancel()
    scene.save_markups_finish(wait(scene.save_markups_async, path, None))
    with pytest.raises(GLib.Error, match="cancelled"):
        again.save_markups_finish(wait(again.save_markups_async, path, cancelled))
    with pytest.raises(GLib.Error, match="cancelled"):
        again.load_markups_finish(wait(again.load_markups_async, path, cancelled))
    assert describe(again) == ([], [])
    assert [one.name for one in tmp_path.iterdir()] == ["a.mrk.json"]
    assert again.load_markups_finish(wait(again.load_markups_async, path, None))[1] == []
    assert describe(again) == describe(scene)


def test_a_file_that_could_not_be_read_back_is_not_saved(tmp_path):
    scene, path = Volumex.Scene(), tmp_path / "a.mrk.json"
    path.write_text("old")
    Volumex.Measurement(name="x" * (17 << 20), scene=scene)
    with pytest.raises(GLib.Error, match="at most .* 16 MiB"):
        scene.save_markups(str(path))
    assert path.read_text() == "old"
