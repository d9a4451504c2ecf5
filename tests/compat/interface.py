"""What programs see of Volumex, as lines: a kind, a name, and the facts that they may rely on.

Every fact is worded so that a compatible change can only add to them: a property is `late` (it
may be set after construction) rather than "not construct-only".
"""

import inspect
import json
import os
import re
import subprocess
import tempfile
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import gi

gi.require_versions({"Gtk": "3.0", "Volumex": "1.0", "VolumexGtk": "1.0"})
from gi.repository import GObject, Gtk, Volumex, VolumexGtk  # noqa: E402

BASELINE = Path(__file__).with_name("interface.txt")
BUILD = Path(os.environ["VOLUMEX_BUILD_DIR"])
GIRS = ["core/Volumex-1.0.gir", "widgets/VolumexGtk-1.0.gir"]
GI = "{http://www.gtk.org/introspection/core/1.0}"
C = "{http://www.gtk.org/introspection/c/1.0}"
GLIB = "{http://www.gtk.org/introspection/glib/1.0}"


def line(kind, name, *facts):
    return " ".join([kind, name, *(fact.replace(" ", "_") for fact in facts if fact)])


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


def type_of(element):
    """A parameter's, result's or field's type, with all that bindings do differently for."""
    if element.find(GI + "callback") is not None:
        parameters = element.findall(f"{GI}callback/{GI}parameters/{GI}parameter")
        result = element.find(f"{GI}callback/{GI}return-value")
        return f"({';'.join(map(type_of, parameters))})->{type_of(result)}"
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


def override_lines():
    for name, function in [("Buffer.from_numpy", Volumex.Buffer.from_numpy),
                           ("Buffer.to_numpy", Volumex.Buffer.to_numpy),
                           ("VolumeView.capture_to_file", VolumexGtk.VolumeView.capture_to_file)]:
        facts = []
        for place, each in enumerate(inspect.signature(function).parameters.values()):
            facts += [each.name, each.kind != each.KEYWORD_ONLY and f"{place}:{each.name}",
                      each.default is not each.empty and f"{each.name}={each.default}"]
        yield line("python", name, *facts)


def output_of(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8",
                          env={**os.environ, "LC_ALL": "C.UTF-8"}).stdout


def option_lines(name, *command):
    """GTK's own options are not ours to promise."""
    text = output_of(*command)
    for section in text.split("\n\n"):
        if section.startswith(("Help Options", "GTK+ Options", "GApplication Options")):
            continue
        for short, option, value in re.findall(r"^  (?:(-\w), )?(--[\w-]+)(=?)", section, re.M):
            yield line("option", f"{name}:{option}", short, value and "takes-a-value")


def command_lines():
    cli = os.environ["VOLUMEX_CLI"]
    commands = output_of(cli, "--help").split("Commands:\n")[1].split("\n\n")[0]
    for command in re.findall(r"^  (\w+)", commands, re.M):
        yield line("command", command)
        yield from option_lines(command, cli, command, "--help")
    yield from option_lines("viewer", os.environ["VOLUMEX_VIEWER"], "--help-all")

    with tempfile.TemporaryDirectory() as folder:
        volume, mesh = Path(folder, "a_2x2x2_uint8.raw"), Path(folder, "a.obj")
        volume.write_bytes(bytes(range(8)))
        mesh.write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
        for name, words in [("info-volume", ["info", "--json", volume]),
                            ("info-mesh", ["info", "--json", mesh]),
                            ("timing", ["render", volume, "--timing", "--backend=cpu",
                                        "--size=8x8", "-o", Path(folder, "a.png")])]:
            yield line("json", name, *json.loads(output_of(cli, *words)))


def describe():
    lines = [*override_lines(), *command_lines(),
             *(line("preset", name) for name in Volumex.TFFile.list_presets())]
    for gir in GIRS:
        namespace = ElementTree.parse(BUILD / gir).find(GI + "namespace")
        lines += gir_lines(namespace.get("name"), namespace)
    return sorted(set(lines))


def holds(fact, facts):
    def limits(text):
        return [float(number) for number in text.removeprefix("range=").split("..")]

    if not fact.startswith("range="):
        return fact in facts
    low, high = limits(fact)
    return any(limits(other)[0] <= low and high <= limits(other)[1]
               for other in facts if other.startswith("range="))


def breaks(old, new):
    """What a program that knows the lines `old` would miss in the lines `new`."""
    present = {(kind, name): facts for kind, name, *facts in map(str.split, new)}
    found = []
    for kind, name, *facts in map(str.split, old):
        if (kind, name) not in present:
            found.append(f"{kind} {name} is gone")
            continue
        now = present[kind, name]
        found += [f"{kind} {name} had {fact}, and has {' '.join(now)}"
                  for fact in facts if not holds(fact, now)]
    return found
