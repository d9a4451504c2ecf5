"""Remake the pages in docs/reference/properties: demo/run --python docs/api/make_tables.py

Types, defaults and ranges come from the GParamSpecs of the built libraries. The descriptions are
the doc comments, which the build has collected in the .gir files. It needs no display.
"""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import gi
from mirror_docs import NAMES, list_mirrors

gi.require_versions({"Gtk": "3.0", "Volumex": "1.0", "VolumexGtk": "1.0"})
from gi.repository import GLib, GObject, Volumex, VolumexGtk

FOLDER = Path(__file__).resolve().parents[1] / "reference/properties"
NOTICE = "<!-- docs/api/make_tables.py makes this page. To change it, edit the doc comments. -->"
C = "{http://www.gtk.org/introspection/c/1.0}"
GLIB = "{http://www.gtk.org/introspection/glib/1.0}"
PLAIN_TYPES = {"gboolean": "boolean", "gint": "integer", "guint": "integer", "gint64": "int64",
               "guint64": "uint64", "gdouble": "double", "gchararray": "string",
               "GStrv": "list of strings"}
# A maximum from here up is only the limit of a C type.
NO_LIMIT = {"gint": GLib.MAXINT, "guint": GLib.MAXINT, "gint64": GLib.MAXINT64 // 2,
            "guint64": GLib.MAXINT64, "gdouble": GLib.MAXFLOAT}
# The blurb of a property that is kept beside one with a clearer name.
OTHER_NAME = re.compile(r"The older name of ([\w-]+)")
INTRODUCTION = """\
These pages list every property and signal, on the class that declares it. A name such as
`view-height` is spelled that way in C and in .ui files, and `view_height` in Python. A range
includes both its ends, and a colour is red, green, blue and alpha, each from 0 to 1. The values of
all enumerations are explained on [one page](enums.md)."""


def find_all(element: Element, path: str) -> list[Element]:
    return sorted(element.iterfind(path, NAMES), key=lambda child: child.attrib["name"])


def doc_of(element: Element) -> str:
    text = element.findtext("doc", "", NAMES)
    if not text:
        raise ValueError(f"{element.get('name')} has no doc comment")
    return text


def first_sentence(text: str) -> str:
    return re.split(r"(?<=\.)\s+(?=[A-Z\[])|\n\n", text)[0]


def page_of(class_name: str) -> str:
    """The file of a class, such as tf-graph.md for TFGraph."""
    return "-".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z][a-z]+", class_name)).lower() + ".md"


def table(headings: list[str], rows: Iterable[list[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |"
             for row in [headings, *rows]]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def section(title: str, headings: list[str], rows: list[list[str]]) -> list[str]:
    return [f"## {title}", table(headings, rows)] if rows else []


def show_number(number: float) -> str:
    text = str(number) if isinstance(number, int) else f"{number:.6g}"
    return re.sub(r"e\+?(-?)0*", r"e\1", text).replace("-", "−")


def show_values(pspec: GObject.ParamSpec) -> str:
    """The range of a number or the values of an enumeration, if there are any."""
    if pspec.value_type.is_a(GObject.TYPE_ENUM):
        values = pspec.enum_class.__enum_values__.values()
        return ", ".join(f"`{value.value_nick}`" for value in values)
    if not hasattr(pspec, "minimum") or not pspec.flags & GObject.ParamFlags.WRITABLE:
        return ""
    if pspec.maximum < NO_LIMIT[pspec.value_type.name]:
        return f"{show_number(pspec.minimum)} to {show_number(pspec.maximum)}"
    return "any" if pspec.minimum <= -pspec.maximum else f"{show_number(pspec.minimum)} or more"


def show_default(pspec: GObject.ParamSpec) -> str:
    if not pspec.flags & GObject.ParamFlags.WRITABLE:
        return "read-only"
    if pspec.value_type == Volumex.Color.__gtype__:
        # A boxed property declares no default, so a new object is asked.
        color = GObject.new(pspec.owner_type).get_property(pspec.name)
        parts = [color.red, color.green, color.blue, color.alpha]
        return ", ".join(f"{part:.3g}" for part in parts)
    value = pspec.default_value
    if value is None:
        return ""
    if isinstance(value, GObject.GEnum):
        return f"`{value.value_nick}`"
    if isinstance(value, bool):
        return str(value).lower()
    return f"`{value}`" if isinstance(value, str) else show_number(value)


class Tables:
    """The pages for both libraries, from their introspection data."""

    def __init__(self, build: Path) -> None:
        self.core = ElementTree.parse(build / "core/Volumex-1.0.gir").getroot()
        self.widgets = ElementTree.parse(build / "widgets/VolumexGtk-1.0.gir").getroot()
        roots = [self.core, self.widgets]
        self.classes = {each.attrib["name"]: each
                        for root in roots for each in find_all(root, ".//class")}
        self.nicks = {member.get(C + "identifier"): member.get(GLIB + "nick")
                      for root in roots for member in root.iterfind(".//member", NAMES)}
        # The enumerations that some property has as its type.
        used = {pspec.value_type.name for name in self.classes for pspec in self.pspecs(name)}
        self.enums = {each.attrib["name"]: each
                      for root in roots for each in find_all(root, ".//enumeration")
                      if each.get(GLIB + "type-name") in used}

    def pspecs(self, name: str) -> list[GObject.ParamSpec]:
        """The properties that a class adds to its parent's, in the order of their declaration."""
        gtype = (getattr(Volumex, name, None) or getattr(VolumexGtk, name)).__gtype__
        return [pspec for pspec in GObject.list_properties(gtype) if pspec.owner_type == gtype]

    def other_names(self, name: str) -> dict[str, str]:
        """The confusing names of a class's properties, by their clear names."""
        return {match[1]: pspec.name for pspec in self.pspecs(name)
                if (match := OTHER_NAME.match(pspec.blurb or ""))}

    def show_type(self, type_name: str) -> str:
        name = type_name.removeprefix("Vlx")
        if name in self.classes:
            return f"[{type_name}]({page_of(name)})"
        if name in self.enums:
            return f"[{type_name}](enums.md#{type_name.lower()})"
        return PLAIN_TYPES.get(type_name, type_name)

    def prose(self, text: str, here: str) -> str:
        """A doc comment as one line of Markdown, for the page of the class `here`."""
        def link(match: re.Match[str]) -> str:
            kind, owner, member = match.groups()
            if kind in ("property", "signal"):
                has_link = owner != here and owner in self.classes
                return f"[`{member}`]({page_of(owner)})" if has_link else f"`{member}`"
            if member:
                return f"`{member}()`" if owner == here else f"`{owner}.{member}()`"
            return f"`{owner}()`" if kind == "func" else self.show_type("Vlx" + owner)

        text = " ".join(re.sub(r"```.*?```", "", text, flags=re.S).split())
        text = re.sub(r"\[\w+@(G[a-zA-Z]*)\.(\w+)\]", r"`\1.\2`", text)
        text = re.sub(r"\[(\w+)@(?:Volumex\.)?(\w+)(?:[.:]+([\w-]+))?\]", link, text)
        text = re.sub(r"%([A-Z][A-Z_\d]+)", lambda m: f"`{self.nicks.get(m[1]) or m[1]}`", text)
        return re.sub(r"(?<![\w`])@(\w+)", r"`\1`", text)

    def property_rows(self, name: str, mirrored: set[str]) -> list[list[str]]:
        elements = {each.attrib["name"]: each for each in find_all(self.classes[name], "property")}
        others = self.other_names(name)
        rows = []
        for pspec in self.pspecs(name):
            if pspec.name in mirrored or pspec.name in others.values():
                continue
            meaning = self.prose(doc_of(elements[pspec.name]), name)
            if pspec.name in others:
                meaning += f" `{others[pspec.name]}` is another name for it."
            if pspec.flags & GObject.ParamFlags.CONSTRUCT_ONLY:
                meaning += " It can be set only when the object is made."
            rows.append([f"`{pspec.name}`", self.show_type(pspec.value_type.name),
                         show_default(pspec), show_values(pspec), meaning])
        return rows

    def mirror_rows(self, name: str, owners: dict[str, str]) -> list[list[str]]:
        """A row for each class whose properties the view `name` offers as its own."""
        own = {pspec.name: pspec for pspec in self.pspecs(name)}
        rows = []
        for owner in sorted(set(owners.values())):
            names = []
            others = self.other_names(owner)
            for original in self.pspecs(owner):
                if owners.get(original.name) != owner or original.name in others.values():
                    continue
                mirror = own[original.name]
                names.append(f"`{mirror.name}`")
                if mirror.name in others:
                    names[-1] += f" (or `{others[mirror.name]}`)"
                if mirror.default_value != original.default_value:
                    names[-1] += f" ({show_default(mirror)} by default)"
            rows.append([self.show_type("Vlx" + owner), ", ".join(names)])
        return rows

    def signal_rows(self, name: str) -> list[list[str]]:
        rows = []
        for signal in find_all(self.classes[name], GLIB + "signal"):
            query = GObject.signal_query(signal.get("name"), GObject.type_from_name("Vlx" + name))
            arguments = [f"`{each.get('name')}` ({self.show_type(gtype.name)}): "
                         + self.prose(doc_of(each), name) for each, gtype
                         in zip(signal.iterfind("parameters/parameter", NAMES), query.param_types)]
            rows.append([f"`{signal.get('name')}`", "; ".join(arguments),
                         self.prose(doc_of(signal), name)])
        return rows

    def class_page(self, name: str) -> list[str]:
        element = self.classes[name]
        blocks = [f"# Vlx{name}", self.prose(doc_of(element).split("\n\n")[0], name)]
        parent = element.attrib["parent"].removeprefix("Volumex.")
        if parent in self.classes:
            blocks.append(f"It inherits properties and signals from "
                          f"{self.show_type('Vlx' + parent)}.")
        owners = {mirror.attrib["name"]: owner
                  for mirror, owner, _ in list_mirrors(self.core, element)}
        return [*blocks,
                *section("Properties", ["Property", "Type", "Default", "Values", "Meaning"],
                         self.property_rows(name, set(owners))),
                *section("Mirrored properties", ["Described on", "Also properties of this view"],
                         self.mirror_rows(name, owners)),
                *section("Signals", ["Signal", "Arguments", "Meaning"], self.signal_rows(name))]

    def enums_page(self) -> list[str]:
        blocks = ["# Enumerations",
                  "A .ui file, a scene file and the command take the name in the first column."]
        for name, element in sorted(self.enums.items()):
            rows = [[f"`{member.get(GLIB + 'nick')}`", f"`{member.get(C + 'identifier')}`",
                     self.prose(doc_of(member), "")]
                    for member in element.iterfind("member", NAMES)]
            blocks += [f"## Vlx{name}", self.prose(doc_of(element), ""),
                       table(["Value", "In C", "Meaning"], rows)]
        return blocks

    def index_page(self) -> list[str]:
        blocks = ["# Properties and signals", INTRODUCTION]
        for title, root in [("Widgets", self.widgets), ("The core library", self.core)]:
            blocks += section(title, ["Class", "Summary"], [
                [self.show_type("Vlx" + each.attrib["name"]),
                 self.prose(first_sentence(doc_of(each)), "")]
                for each in find_all(root, ".//class")])
        return blocks


def make_pages() -> dict[str, str]:
    """The text of every page, by the name of its file."""
    tables = Tables(Path(os.environ["VOLUMEX_BUILD_DIR"]))
    pages = {"README.md": tables.index_page(), "enums.md": tables.enums_page(),
             **{page_of(name): tables.class_page(name) for name in tables.classes}}
    return {name: "\n\n".join([NOTICE, *blocks]) + "\n" for name, blocks in pages.items()}


def main() -> None:
    pages = make_pages()
    for old in FOLDER.glob("*.md"):
        old.unlink()
    FOLDER.mkdir(exist_ok=True)
    for name, text in pages.items():
        (FOLDER / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
