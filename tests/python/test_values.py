"""Python's own values are taken wherever the library wants a colour, enum, path or matrix."""

import numpy as np
import pytest
from gi.repository import GLib, Volumex

ORANGE = Volumex.Color(1, 0.4, 0)
SETTERS = {
    "props": lambda thing, name, value: setattr(thing.props, name.replace("-", "_"), value),
    "set_property": lambda thing, name, value: thing.set_property(name, value),
    "set_properties": lambda thing, name, value: thing.set_properties(**{name: value}),
}


@pytest.mark.parametrize("value", ["#f60", "rgb(255, 102, 0)", (1, 0.4, 0), [1, 0.4, 0, 1], ORANGE])
def test_a_colour_in_each_form_and_by_each_way(value):
    assert Volumex.Scene(background_color=value).props.background_color == ORANGE
    for setter in SETTERS.values():
        scene = Volumex.Scene()
        setter(scene, "fog-color", value)
        assert tuple(scene.props.fog_color) == (1, 0.4, 0, 1)
    function = Volumex.TransferFunction()
    function.set_color(3, value)
    function.set_color(label_id=4, color=value)
    assert function.evaluate(3, 0) == function.evaluate(4, 0) == ORANGE


def test_a_colour_takes_keywords():
    assert tuple(Volumex.Color(green=1, alpha=0.5)) == (0, 1, 0, 0.5)
    assert tuple(Volumex.Color("blue", alpha=0.25)) == (0, 0, 1, 0.25)
    assert eval(repr(ORANGE)) == ORANGE
    with pytest.raises(TypeError, match="hue"):
        Volumex.Color(hue=1)


@pytest.mark.parametrize("value, kind", [("tomatoe", ValueError), ((255, 0, 0), ValueError),
                                         ((1, 0), ValueError), (7, TypeError)])
def test_a_wrong_colour_raises_and_changes_nothing(value, kind):
    scene = Volumex.Scene(background_color=ORANGE)
    with pytest.raises(kind, match="not a colour"):
        scene.props.background_color = value
    assert scene.props.background_color == ORANGE


def test_enums_by_name():
    scene = Volumex.Scene(blend_mode="first-hit", mode=Volumex.Mode.SPECULAR)
    assert scene.props.blend_mode == Volumex.BlendMode.FIRST_HIT
    assert scene.props.mode == Volumex.Mode.SPECULAR
    scene.get_camera().look_from("right")
    assert scene.get_camera().props.azimuth == pytest.approx(90)
    with pytest.raises(ValueError, match="linear, nearest, cubic"):
        scene.props.filter = "best"


def test_bytes_matrices_and_curves():
    buffer = Volumex.Buffer.new_from_bytes(b"\1\2", "uint8", 2, 1, 1, 1)
    buffer.set_matrix(np.diag([2, 3, 4, 1]))
    assert buffer.get_value(1, 0, 0, 0) == 2 and tuple(buffer.get_spacing()) == (2, 3, 4)
    function = Volumex.TransferFunction()
    function.set_curve(Volumex.DEFAULT_ROW, "opacity", [(0, 0), (10, 1)])
    assert function.evaluate(Volumex.DEFAULT_ROW, 2.5).alpha == 0.25


def test_props_is_otherwise_as_pygobject_has_it():
    camera = Volumex.Camera()
    assert Volumex.Camera.props.zoom.default_value == 1
    assert len(camera.props) == len(list(camera.props)) == len(camera.list_properties())
    assert "field_of_view" in dir(camera.props)
    with pytest.raises(AttributeError):
        camera.props.zom
    with pytest.raises(AttributeError):
        camera.props.zom = 2
    with pytest.raises(TypeError):
        Volumex.Camera(zom=2)


def test_errors_are_exceptions():
    with pytest.raises(GLib.Error) as caught:
        Volumex.Buffer.new_from_bytes(b"\0" * 7, "int16", 2, 2, 1, 1)
    assert caught.value.matches(Volumex.Error.quark(), Volumex.Error.INVALID)
