"""The classes, functions, enums and presets of both libraries, and the variables that they read."""

import re
import xml.etree.ElementTree as ElementTree

from volumex import GObject, Gtk, Volumex, VolumexGtk

from describe import BUILD, ROOT, line

GIRS = ["core/Volumex-1.0.gir", "widgets/VolumexGtk-1.0.gir"]
GI = "{http://www.gtk.org/introspection/core/1.0}"
C = "{http://www.gtk.org/introspection/c/1.0}"
GLIB = "{http://www.gtk.org/introspection/glib/1.0}"


def ancestors(gtype):
    return [] if gtype.depth == 1 else [gtype.parent, *ancestors(gtype.parent)]


def shown(value):
    if isinstance(value, GObject.GEnum):
        return value.value_nick
    if hasattr(value, "alpha"):
        return ",".join(f"{getattr(value, part):.4g}" for part in ("red", "green", "blue", "alpha"))
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def property_line(owner, pspec, fresh):
    flags = GObject.ParamFlags
    writable = pspec.flags & flags.WRITABLE
    facts = [pspec.value_type.name, pspec.flags & flags.READABLE and "read", writable and "write",
             writable and not pspec.flags & flags.CONSTRUCT_ONLY and "late"]
    # A boxed property declares no default, so a new object is asked.
    if writable and fresh is not None and not pspec.value_type.is_a(GObject.Object):
        facts.append(f"default={shown(fresh.get_property(pspec.name))}")
    if writable and hasattr(pspec, "minimum"):
        facts.append(f"range={shown(pspec.minimum)}..{shown(pspec.maximum)}")
    return line("property", f"{owner.name}:{pspec.name}", *facts)


def class_lines(gtype, pytype):
    fresh = None if gtype.is_abstract() else GObject.new(gtype)
    yield line("class", gtype.name, *(f"is={parent.name}" for parent in ancestors(gtype)),
               *(f"is={face.name}" for face in gtype.interfaces),
               f"class-size={GObject.type_query(gtype).class_size}" if fresh is None else "made",
               isinstance(fresh, Gtk.Widget) and f"css={pytype.get_css_name()}")
    for pspec in GObject.list_properties(gtype):
        if pspec.owner_type.name.startswith("Vlx"):
            yield property_line(gtype, pspec, fresh)
    for owner in [gtype, *ancestors(gtype)]:
        for signal in GObject.signal_list_ids(owner) if owner.name.startswith("Vlx") else []:
            query = GObject.signal_query(signal)
            arguments = ",".join(argument.name for argument in query.param_types)
            yield line("signal", f"{gtype.name}::{query.signal_name}",
                       f"({arguments})->{query.return_type.name}")


def callback_type(callback):
    parameters = callback.findall(f"{GI}parameters/{GI}parameter")
    return f"({';'.join(map(type_of, parameters))})->{type_of(callback.find(GI + 'return-value'))}"


def type_of(element):
    """A parameter's, result's or field's type, with all that bindings do differently for."""
    if element.find(GI + "callback") is not None:
        return callback_type(element.find(GI + "callback"))
    inner = next(child for child in element if child.tag in (GI + "type", GI + "array"))
    notes = [f"{key}={source.get(key)}" for source in (element, inner)
             for key in ("direction", "caller-allocates", "scope", "length", "fixed-size")
             if source.get(key)]
    if element.get("transfer-ownership", "none") != "none":
        notes.append(element.get("transfer-ownership"))
    name = inner.get("name", "array")
    return ",".join([f"{name}<{type_of(inner)}>" if len(inner) else name, *notes])


def function_line(scope, function):
    parameters = function.findall(f"{GI}parameters/{GI}parameter")
    result = function.find(GI + "return-value")
    signature = ";".join(f"{each.get('name')}:{type_of(each)}" for each in parameters)
    may_be_null = [each.get("name") for each in parameters if each.get("allow-none")]
    return line("function", function.get(C + "identifier"), f"{scope}.{function.get('name')}",
                function.tag[len(GI):], f"({signature})->{type_of(result)}",
                "throws" if function.get("throws") else "never-throws",
                *(f"null-{name}" for name in may_be_null),
                not result.get("nullable") and "*" in result[-1].get(C + "type", "")
                and "never-null")


def gir_lines(scope, element):
    for child in element:
        tag, name = child.tag.split("}")[1], child.get("name")
        if tag in ("function", "method", "constructor") and not child.get("moved-to"):
            yield function_line(scope, child)
        elif tag == "callback":
            yield line("callback", child.get(C + "type"), callback_type(child))
        elif tag == "function-macro":
            yield line("macro", child.get(C + "identifier"))
        elif tag == "constant":
            yield line("constant", child.get(C + "type"),
                       not name.endswith("_VERSION") and f"={child.get('value')}")
        elif tag == "member":
            yield line("enum", child.get(C + "identifier"), f"={child.get('value')}",
                       f"{scope}.{name.upper()}", f"nick={child.get(GLIB + 'nick')}")
        elif tag == "field" and element.tag == GI + "record" and not child.get("private"):
            yield line("field", f"{element.get(C + 'type')}.{name}", type_of(child))
        elif tag in ("class", "record", "enumeration", "bitfield"):
            yield from gir_lines(f"{scope}.{name}", child)
        if tag == "class":
            pytype = getattr({"Volumex": Volumex, "VolumexGtk": VolumexGtk}[scope], name)
            yield from class_lines(GObject.type_from_name(child.get(GLIB + "type-name")), pytype)


def variable_lines():
    for path in [*(ROOT / "core").rglob("*.[ch]"), *(ROOT / "widgets").rglob("*.[ch]")]:
        for name in re.findall(r'g_getenv\("(VOLUMEX_\w+)"', path.read_text(encoding="utf-8")):
            yield line("variable", name)


def lines():
    yield from variable_lines()
    yield from (line("preset", name) for name in Volumex.TFFile.list_presets())
    for gir in GIRS:
        namespace = ElementTree.parse(BUILD / gir).find(GI + "namespace")
        yield from gir_lines(namespace.get("name"), namespace)
