"""The catalog and the example, through libgladeui, which is all of Glade but its main window."""

import os
import xml.etree.ElementTree as ElementTree
from collections import Counter

import gi
import pytest
from screen import EXAMPLES

gi.require_versions({"Gdk": "3.0", "Gladeui": "2.0", "Gtk": "3.0"})
from gi.repository import Gdk, Gio, Gladeui, GObject, Gtk, Volumex

PALETTE = ["VlxVolumeView", "VlxTFGraph", "VlxTFSelectColor", "VlxTFGradient", "VlxRawReader",
           "VlxVolumeReader", "VlxTFFile", "VlxSoftwareClassifier", "VlxBuffer",
           "VlxTransferFunction", "VlxCamera", "VlxScene", "VlxStudyReader", "VlxVolume",
           "VlxSequence", "VlxCursor", "VlxSliceView", "VlxMeasurement", "VlxSeriesReader",
           "VlxSceneFile"]
OLDER_NAMES = {"VlxVolumeView": {"primary": "buffer", "secondary": "labels"},
               "VlxScene": {"primary": "buffer", "secondary": "labels"},
               "VlxSoftwareClassifier": {"primary": "input", "secondary": "labels"},
               "VlxTFGraph": {"volume": "buffer"}, "VlxTFGradient": {"volume": "buffer"}}


@pytest.fixture(scope="module", autouse=True)
def app(tmp_path_factory):
    os.environ["XDG_CONFIG_HOME"] = str(tmp_path_factory.mktemp("config"))
    Gladeui.init()
    return Gladeui.App.get()


def own_properties(name):
    """The writable properties that Volumex adds to a class, and that a .ui file can set."""
    unfit = (Volumex.Color.__gtype__, Gio.File.__gtype__, Gio.InputStream.__gtype__)
    return [pspec for pspec in GObject.list_properties(GObject.type_from_name(name))
            if pspec.owner_type.name.startswith("Vlx") and pspec.value_type not in unfit
            and pspec.flags & GObject.ParamFlags.WRITABLE]


def descendants(widget):
    children = widget.get_children() if isinstance(widget, Gtk.Container) else []
    return [widget, *(inner for child in children for inner in descendants(child))]


def one_object(folder, name, values):
    lines = "".join(f'<property name="{key}">{text}</property>' for key, text in values.items())
    path = folder / "source.ui"
    path.write_text(f'<interface><requires lib="gtk+" version="3.24"/><object class="{name}" '
                    f'id="thing">{lines}</object></interface>', encoding="utf-8")
    return path


def opened_in_glade(path):
    project = Gladeui.Project.new()
    Gladeui.App.add_project(project)
    assert project.load_from_file(str(path))
    return project


def saved_by_glade(source, target):
    assert opened_in_glade(source).save(str(target))
    return target


def facts(path):
    """What a .ui file says, whatever its order and white space."""
    def describe(element, place):
        place += (element.tag, *sorted(element.attrib.items()))
        yield *place, (element.text or "").strip()
        for child in element:
            yield from describe(child, place)

    return Counter(describe(ElementTree.parse(path).getroot(), ()))


def test_the_palette():
    groups = Gladeui.App.get_catalog("volumex").get_widget_groups()
    assert {adaptor.get_name() for group in groups for adaptor in group.get_adaptors()} \
        >= set(PALETTE)


@pytest.mark.parametrize("name", PALETTE)
def test_each_class_has_an_icon_and_a_fitting_editor_for_each_property(name):
    adaptor = Gladeui.WidgetAdaptor.get_by_name(name)
    assert adaptor.get_icon_name().startswith("widget-volumex-")
    assert Gtk.IconTheme.get_default().load_icon(adaptor.get_icon_name(), 22, 0)

    for pspec in own_properties(name):
        kind = pspec.value_type
        editor = adaptor.create_eprop_by_name(pspec.name, False, False)
        assert editor is not None, f"Glade dropped {pspec.name}"
        if kind.is_a(GObject.TYPE_ENUM):
            for value in pspec.enum_class.__enum_values__.values():
                assert Gladeui.get_displayable_value(kind, value.value_nick), value
        elif kind == Gdk.RGBA.__gtype__ or pspec.name == "ambient-color-string":
            assert any(isinstance(part, Gtk.ColorButton) for part in descendants(editor))
        elif kind.is_a(GObject.Object):
            assert editor.__gtype__.name == "GladeEPropObject"
            assert Gladeui.WidgetAdaptor.get_by_type(kind), f"nothing makes a {kind.name}"
        elif pspec.name.endswith("path"):
            assert [part.props.secondary_icon_name for part in descendants(editor)
                    if isinstance(part, Gtk.Entry)] == ["document-open-symbolic"]
        editor.destroy()


@pytest.mark.parametrize("name", ["VlxTFGraph", "VlxTFSelectColor", "VlxTFGradient"])
def test_an_editor_looks_in_glade_as_it_does_in_a_program(tmp_path, name):
    def layout(editor):
        return editor.props.orientation, editor.props.spacing, list(map(type, descendants(editor)))

    project = opened_in_glade(one_object(tmp_path, name, {}))
    in_glade = project.get_widget_by_name("thing").get_object()
    assert layout(in_glade) == layout(GObject.new(name))


@pytest.mark.parametrize("name, flag", [
    ("VlxCamera", "target-set"), ("VlxVolumeView", "target-set"), ("VlxCursor", "position-set"),
    ("VlxVolume", "threshold-set"), ("VlxVolume", "trim-set"), ("VlxScene", "blend-mode-set"),
    ("VlxVolumeView", "blend-mode-set"), ("VlxScene", "pixel-samples-set"),
    ("VlxVolumeView", "pixel-samples-set")])
def test_glade_leaves_unset_what_is_automatic(tmp_path, name, flag):
    project = opened_in_glade(one_object(tmp_path, name, {}))
    added = Gladeui.Widget(adaptor=Gladeui.WidgetAdaptor.get_by_name(name), project=project,
                           reason=Gladeui.CreateReason.USER)
    for widget in project.get_widget_by_name("thing"), added:
        assert not widget.get_object().get_property(flag)


def test_volumes_are_wired_while_editing(tmp_path):
    path = tmp_path / "fusion.ui"
    path.write_text("""<interface><requires lib="gtk+" version="3.24"/>
      <object class="VlxTFGraph" id="graph"><property name="scene-volume">pet</property></object>
      <object class="VlxScene" id="scene"/>
      <object class="VlxVolume" id="pet"><property name="scene">scene</property></object>
      <object class="VlxVolume" id="ct"><property name="scene">scene</property></object>
    </interface>""")
    project = opened_in_glade(path)
    builder = Gtk.Builder.new_from_file(str(saved_by_glade(path, tmp_path / "saved.ui")))
    for get in builder.get_object, lambda name: project.get_widget_by_name(name).get_object():
        assert set(get("scene").list_volumes()) == {get("ct"), get("pet")}
        assert get("graph").props.transfer_function == get("pet").props.transfer_function
    # Glade saves them in the order of their ids.
    assert builder.get_object("scene").list_volumes()[0] == builder.get_object("ct")


@pytest.mark.parametrize("name", OLDER_NAMES)
def test_older_names_are_read_and_saved_as_the_clear_ones(tmp_path, name):
    values = {old: old + "_data" for old in OLDER_NAMES[name]}
    expected = {new: old + "_data" for old, new in OLDER_NAMES[name].items()}
    if name in ("VlxVolumeView", "VlxScene"):
        values["slices"] = expected["ray-samples"] = "77"
    source = one_object(tmp_path, name, values)
    source.write_text(source.read_text().replace("</interface>", "".join(
        f'<object class="VlxBuffer" id="{old}_data"/>' for old in OLDER_NAMES[name])
        + "</interface>"))

    get = opened_in_glade(source).get_widget_by_name
    for old, new in OLDER_NAMES[name].items():
        assert get("thing").get_object().get_property(new) == get(old + "_data").get_object()
    adaptor = Gladeui.WidgetAdaptor.get_by_name(name)
    assert not any(adaptor.get_property_def(old).is_visible() for old in values)
    saved = ElementTree.parse(saved_by_glade(source, tmp_path / "saved.ui"))
    assert {setting.get("name"): setting.text
            for setting in saved.iterfind("object[@id='thing']/property")
            if setting.get("name") != "can-focus"} == expected


def test_every_enum_has_readable_names_where_it_is_first_used():
    """Glade reads the classes in order, and complains of each that it cannot show yet."""
    named = set()
    folder = os.environ["GLADE_CATALOG_SEARCH_PATH"].split(os.pathsep)[0]
    for entry in ElementTree.parse(f"{folder}/volumex.xml").iterfind(".//glade-widget-class"):
        for pspec in own_properties(entry.get("name")):
            if entry.find(f".//property[@id='{pspec.name}']/displayable-values") is not None:
                named.add(pspec.value_type)
            assert pspec.value_type in named or not pspec.value_type.is_a(GObject.TYPE_ENUM), \
                f"{entry.get('name')}:{pspec.name}"


def test_a_movie_survives_glade(tmp_path):
    source = one_object(tmp_path, "VlxMovie", {"kind": "flight", "frames": "7", "views": "a\nb c"})
    saved = saved_by_glade(source, tmp_path / "saved.ui")
    movie = Gtk.Builder.new_from_file(str(saved)).get_object("thing").props
    assert (movie.kind.value_nick, movie.frames, movie.views) == ("flight", 7, ["a", "b c"])


def test_the_example_comes_back_whole(tmp_path):
    example = EXAMPLES / "glade/viewer.ui"
    before, after = facts(example), facts(saved_by_glade(example, tmp_path / "saved.ui"))
    assert (list(before - after), list(after - before)) == ([], [])


def unusual_value(pspec):
    """Text for a value that is not the default, or None for an object."""
    kind, default = pspec.value_type, getattr(pspec, "default_value", None)
    if kind == GObject.TYPE_BOOLEAN:
        return str(not default)
    if kind.is_a(GObject.TYPE_ENUM):
        return next(value.value_nick for value in pspec.enum_class.__enum_values__.values()
                    if value != default)
    if kind == Gdk.RGBA.__gtype__ or pspec.name == "ambient-color-string":
        return "rgb(51,102,153)"
    if kind == GObject.TYPE_STRING:
        return "/some folder/Schädel"
    if kind == GObject.TYPE_DOUBLE:
        return str(default + 0.125 if default + 0.125 <= pspec.maximum else default - 0.125)
    return str(default + 1) if isinstance(default, int) else None


@pytest.mark.parametrize("name", PALETTE)
def test_every_property_survives_glade(tmp_path, name):
    values = {pspec.name: text for pspec in own_properties(name) if (text := unusual_value(pspec))}
    source = one_object(tmp_path, name, values)

    def built(path):
        thing = Gtk.Builder.new_from_file(str(path)).get_object("thing")
        found = {key: thing.get_property(key) for key in values}
        return {key: value.to_string() if isinstance(value, Gdk.RGBA) else value
                for key, value in found.items()}

    assert built(saved_by_glade(source, tmp_path / "saved.ui")) == built(source)
