"""What every property and every colour argument takes and refuses, found from the introspection."""

import math

import numpy as np
import pytest
from gi import _gi
from gi.overrides._volumex_values import _type_of

import volumex
from volumex import Gdk, GObject, Gtk, Volumex, VolumexGtk

COLOR_TYPES = ("VlxColor", "GdkRGBA")
INFOS = [(module, info) for module, name in [(Volumex, "Volumex"), (VolumexGtk, "VolumexGtk")]
         for info in _gi.Repository.get_default().get_infos(name)]
CLASSES = [getattr(module, info.get_name()) for module, info in INFOS
           if isinstance(info, _gi.ObjectInfo) and not info.get_abstract()]
CUBE = np.arange(24, dtype="int16").reshape(2, 3, 4)
PLACE = [[0, -2, 0, 5], [3, 0, 0, 6], [0, 0, 4, 7], [0, 0, 0, 1]]


def settable(cls):
    return [pspec for pspec in cls.list_properties() if pspec.owner_type.name.startswith("Vlx")
            and pspec.flags & GObject.ParamFlags.WRITABLE]


def ways(cls, name):
    """Each sets the property of a new object, and returns that."""
    def by(setter):
        def way(value):
            thing = cls()
            setter(thing, value)
            return thing
        return way

    key = name.replace("-", "_")
    yield lambda value: cls(**{key: value})
    if cls.find_property(name).flags & GObject.ParamFlags.CONSTRUCT_ONLY:
        return
    yield by(lambda thing, value: setattr(thing.props, key, value))
    yield by(lambda thing, value: thing.set_property(name, value))
    yield by(lambda thing, value: thing.set_properties(**{key: value}))
    setter = getattr(getattr(cls, f"set_{key}", None), "__wrapped__", None)
    if setter is not None and len(setter.get_arguments()) == 1:
        yield by(lambda thing, value: getattr(thing, f"set_{key}")(value))


def needs_display(cls):
    if issubclass(cls, Gtk.Widget) and Gdk.Display.get_default() is None:
        pytest.skip("widgets need a display")


def outside(pspec):
    if pspec.value_type.is_a(GObject.TYPE_ENUM):
        return [99, -1, "no-such-name"]
    if pspec.value_type.name in COLOR_TYPES:
        return ["no-such-colour", (2, 0, 0), Gdk.RGBA(0, -1, 0, 1)]
    if pspec.value_type == GObject.TYPE_DOUBLE:
        return [math.nextafter(pspec.minimum, -math.inf), math.nextafter(pspec.maximum, math.inf),
                math.nan]
    return [pspec.minimum - 1, pspec.maximum + 1] if hasattr(pspec, "minimum") else []


@pytest.mark.parametrize("cls", CLASSES, ids=lambda cls: cls.__name__)
def test_a_value_out_of_range_raises(cls):
    needs_display(cls)
    for pspec in settable(cls):
        for number, way in enumerate(ways(cls, pspec.name)):
            for value in outside(pspec)[number % 2::2]:
                with pytest.raises(ValueError):
                    way(value)


def test_the_message_names_the_property_and_its_range():
    with pytest.raises(ValueError, match=r"Scene.depth_shading must be from 0 to 1, not 2"):
        volumex.Scene(depth_shading=2)
    with pytest.raises(ValueError, match="zoom"):
        volumex.Camera().props.zoom = np.float32(0)
    assert volumex.Scene(depth_shading=np.float32(1), slices=np.int64(3)).props.slices == 3


@pytest.mark.parametrize("cls", CLASSES, ids=lambda cls: cls.__name__)
def test_properties_take_css_arrays_and_presets(cls):
    needs_display(cls)
    bone = volumex.TFFile(preset="ct-bone")
    bone.load()
    wanted = bone.get_transfer_function().get_curve(-1, "opacity")
    checks = {
        "VlxColor": ("#f60", lambda got: tuple(got) == (1, 0.4, 0, 1)),
        "GdkRGBA": ("#f60", lambda got: got.equal(Gdk.RGBA(1, 0.4, 0, 1))),
        "VlxBuffer": (CUBE, lambda got: (got.to_numpy() == CUBE).all()),
        "VlxTransferFunction": ("ct-bone", lambda got: got.get_curve(-1, "opacity") == wanted),
    }
    for pspec in settable(cls):
        if pspec.value_type.name in checks:
            value, check = checks[pspec.value_type.name]
            for way in ways(cls, pspec.name):
                assert check(way(value).get_property(pspec.name)), pspec.name


def takes_a_color(function):
    for argument in function.get_arguments():
        kind = _type_of(argument)
        is_color = kind.get_tag() == _gi.TypeTag.INTERFACE and kind.get_interface().get_name() in (
            "Color", "RGBA")
        if argument.get_direction() == _gi.Direction.IN and (
                is_color or argument.get_name() in ("red", "colors")):
            return True
    return False


COLOR_CALLS = [(getattr(module, info.get_name()), method) for module, info in INFOS
               if isinstance(info, _gi.ObjectInfo)
               for method in info.get_methods() if takes_a_color(method)]
COLOR_CALLS += [(module, info) for module, info in INFOS
                if isinstance(info, _gi.FunctionInfo) and takes_a_color(info)]


@pytest.mark.parametrize("owner, function", COLOR_CALLS,
                         ids=[function.get_symbol() for _, function in COLOR_CALLS])
def test_every_colour_argument_takes_css(owner, function):
    if isinstance(owner, type):
        needs_display(owner)
    names = [argument.get_name() for argument in function.get_arguments()
             if argument.get_name() not in ("green", "blue")]
    known = {"vertices": np.eye(3), "faces": [[0, 1, 2]], "text": "a"}

    def call(css):
        method = getattr(owner() if function.is_method() else owner, function.__name__)
        method(*(css if name in ("red", "color", "colors") else known.get(name, 1)
                 for name in names))

    call("tomato")
    with pytest.raises(ValueError, match="tomatoe"):
        call("tomatoe")


def test_a_point_in_each_form():
    function = volumex.TransferFunction()
    function.add_point(-1, 3, "red", 1)
    function.add_point(-1, 4, "#00ff0033")
    function.add_point(-1, 5, (0, 0, 1), opacity=0.5)
    function.add_point(-1, value=6, color="white", opacity=0.25)
    function.add_point(-1, 7, 0, 1, 1, 0.75)
    assert [tuple(function.evaluate(-1, value)) for value in range(3, 8)] == pytest.approx(
        [(1, 0, 0, 1), (0, 1, 0, 0.2), (0, 0, 1, 0.5), (1, 1, 1, 0.25), (0, 1, 1, 0.75)])


@pytest.mark.parametrize("cls, values", [
    (volumex.Volume, "buffer"), (volumex.Scene, "buffer"), (volumex.Scene, "primary"),
    (volumex.SoftwareClassifier, "input")])
def test_labels_take_the_matrix_of_the_values(cls, values):
    made = cls(labels=CUBE > 5, **{values: volumex.Buffer.from_numpy(CUBE, matrix=PLACE)})
    assert made.props.labels.matrix.tolist() == PLACE


@pytest.mark.parametrize("cls", [cls for cls in CLASSES if hasattr(cls, "get_matrix")])
def test_a_matrix_is_an_array_beside_its_16_numbers(cls):
    thing = cls()
    thing.matrix = thing.matrix @ PLACE
    assert thing.matrix.tolist() == PLACE and thing.get_matrix() == np.ravel(PLACE).tolist()
    with pytest.raises(ValueError, match="read-only"):
        thing.matrix[0, 3] = 1
    for bad in (np.eye(3), np.full((4, 4), np.nan)):
        with pytest.raises(ValueError):
            thing.matrix = bad
    assert thing.matrix.tolist() == PLACE


def test_a_source_has_the_matrix_of_its_finest_level():
    source = volumex.VolumeSource.from_array([CUBE, CUBE[::2, ::2, ::2]], matrix=PLACE)
    assert source.matrix.tolist() == PLACE


def test_an_array_takes_the_place_of_the_buffer_of_its_shape():
    placed = volumex.Buffer.from_numpy(CUBE, matrix=PLACE)
    scene = volumex.Scene(secondary=CUBE > 5, primary=placed)
    scene.props.primary = CUBE * 0.5
    for buffer in (scene.props.primary, scene.props.secondary):
        assert buffer.get_matrix() == placed.get_matrix() and buffer.get_oriented()
    scene.props.primary = CUBE[:, :2]
    assert scene.props.primary.get_matrix() == np.eye(4).ravel().tolist()
    with pytest.raises(TypeError, match="not an array"):
        scene.props.primary = "head.nii"


def test_a_preset_keeps_the_labels_rows_and_a_wrong_name_lists_the_presets():
    volume = volumex.Volume()
    volume.get_transfer_function().set_name(3, "liver")
    volume.props.transfer_function = "ct-mip"
    assert volume.get_transfer_function().get_name(3) == "liver"
    assert volume.get_transfer_function().props.blend_mode == volumex.BlendMode.MAXIMUM
    with pytest.raises(ValueError, match="ct-bones.*ct-bone"):
        volume.props.transfer_function = "ct-bones"


@pytest.mark.parametrize("new, stored", [(CUBE[::-1].astype("int64"), "int16"),
                                         (CUBE / 7, "float32"), (CUBE * 10 ** 6, "int32")])
@pytest.mark.parametrize("scale", [1, 2])
def test_new_voxels_keep_the_geometry(new, stored, scale):
    buffer, changes = volumex.Buffer.from_numpy(CUBE, matrix=PLACE), []
    buffer.set_properties(units="HU", value_scale=scale)
    buffer.connect("changed", lambda *_: changes.append(1))
    buffer.set_numpy(new)
    assert np.asarray(buffer) == pytest.approx(new) and changes == [1]
    assert (buffer.get_matrix(), buffer.get_units()) == (np.ravel(PLACE).tolist(), "HU")
    assert scale != 1 or buffer.get_element_type().value_nick == stored
    with pytest.raises(ValueError, match=r"\(4, 3, 2\).*\(2, 3, 4\)"):
        buffer.set_numpy(new.T)
