"""Write the type stubs of the volumex package: make_stubs.py OUT.pyi GIR...

They are made from the introspection data and from the annotations of the overrides, so a new class,
property or method needs nothing here.
"""

import ast
import keyword
import re
import sys
import textwrap
import xml.etree.ElementTree as ElementTree
from pathlib import Path
from typing import Dict, Iterator, List, Optional, Set
from xml.etree.ElementTree import Element

HERE = Path(__file__).parent
GI = "{http://www.gtk.org/introspection/core/1.0}"
GLIB = "{http://www.gtk.org/introspection/glib/1.0}"
PLAIN = {"none": "None", "gboolean": "bool", "gdouble": "float", "gfloat": "float", "utf8": "str",
         "filename": "str", "gsize": "int", "gssize": "int", "gunichar": "str"}
# What the overrides take in place of a type.
ALIKE = {"Buffer": "_ImageLike", "Color": "_ColorLike", "Gdk.RGBA": "_ColorLike",
         "TransferFunction": "TransferFunction | _Path", "filename": "_Path"}
# The names of _volumex_types.py that are not those of classes.
ANNOTATIONS = {"Cancellable": "typing.Any", "ImageLike": "_ImageLike", "Path": "_Path",
               "Numbers": "_Numbers",
               "NumpyArray": "numpy.ndarray[typing.Any, typing.Any]"}


def parse(name: str) -> ast.Module:
    return ast.parse((HERE / name).read_text(encoding="utf-8"))


def identifier(name: str) -> str:
    name = name.replace("-", "_")
    return f"{name}_" if keyword.iskeyword(name) else f"_{name}" if name[0].isdigit() else name


def children(element: Element, *tags: str) -> List[Element]:
    return [child for child in element if child.tag in [GI + tag for tag in tags]
            and child.get("introspectable") != "0" and not child.get("moved-to")
            and not child.get("private") and not child.get(GLIB + "is-gtype-struct-for")]


def docstring(text: Optional[str]) -> str:
    """The first paragraph, without the marks of gi-docgen."""
    text = re.sub(r"\[\w+@([^]]+)\]", r"\1", (text or "").split("\n\n")[0]).replace("%NULL", "None")
    return repr(" ".join(text.split())) if text else "..."


def indent(lines: List[str]) -> str:
    return textwrap.indent("\n".join(lines or ["..."]), "    ")


class Stubs:
    def __init__(self, namespaces: List[Element]) -> None:
        self.namespaces = namespaces
        self.types = {each.attrib["name"]: each for space in namespaces
                      for each in children(space, "class", "record", "enumeration", "bitfield")}
        self.additions: Dict[str, Dict[str, str]] = {}
        for space in namespaces:
            self.read_overrides(parse(f"gi/overrides/{space.get('name')}.py"))

    def is_enum(self, name: str) -> bool:
        return name in self.types and self.types[name].tag == GI + "enumeration"

    def name_type(self, element: Element, is_input: bool) -> str:
        """`element` is a type or an array."""
        name = element.get("name", "").removeprefix("Volumex.")
        if element.tag == GI + "array" or name in ("GLib.List", "GLib.SList"):
            item = self.name_type(element[0], is_input) if len(element) else "typing.Any"
            if is_input:
                return "_Numbers" if item == "float" else f"typing.Sequence[{item}]"
            return f"list[{item}]"
        if is_input and (name in ALIKE or self.is_enum(name)):
            return ALIKE.get(name, f"_{name}Like")
        if re.fullmatch(r"gu?(int\d*|long|short)", name):
            return "int"
        return name if name in self.types else PLAIN.get(name, "typing.Any")

    def type_of(self, holder: Element, is_input: bool) -> str:
        found = [child for child in holder if child.tag in (GI + "type", GI + "array")]
        name = self.name_type(found[0], is_input) if found else "typing.Any"
        return f"{name} | None" if holder.get("nullable") == "1" else name

    def results(self, function: Element, outputs: List[Element], owner: str) -> str:
        if function.tag == GI + "constructor":
            return owner
        result = self.type_of(function.findall(GI + "return-value")[0], False)
        types = [result] * (result != "None") + [self.type_of(each, False) for each in outputs]
        return f"tuple[{', '.join(types)}]" if len(types) > 1 else types[0] if types else "None"

    def arguments(self, inputs: List[Element], has_user_data: bool) -> List[str]:
        """PyGObject lets those at the end be left out, if they may be None."""
        written: List[str] = ["*user_data: typing.Any"] * has_user_data
        is_optional = True
        for each in reversed(inputs):
            is_optional = is_optional and each.get("nullable") == "1"
            kind = self.type_of(each, True)
            if each.get("name") == "colors":
                kind += " | str | typing.Sequence[str]"
            written.insert(0, f"{identifier(each.attrib['name'])}: {kind}" + " = ..." * is_optional)
        return written

    def function(self, function: Element, owner: str = "") -> str:
        parameters = function.findall(f"{GI}parameters/{GI}parameter")
        lengths = {each.get("length") for each in function.iter(GI + "array")}
        extras = {each.get(key) for each in parameters for key in ("closure", "destroy")
                  if each.get("scope")}
        shown = [each for index, each in enumerate(parameters)
                 if str(index) not in lengths | extras]
        arguments = self.arguments([each for each in shown if each.get("direction") != "out"],
                                   any(each.get("closure") for each in parameters))
        result = self.results(function, [each for each in shown if each.get("direction")], owner)
        is_method = function.tag == GI + "method"
        signatures = [", ".join(["self"] * is_method + arguments)]
        with_color = re.sub(r"red: float, green: float, blue: float, (\w+): float$",
                            r"color: _ColorLike, \1: float = ...", signatures[0])
        signatures += [with_color] * (with_color != signatures[0])
        marks = "@typing.overload\n" * (len(signatures) > 1)
        marks += "@staticmethod\n" * (bool(owner) and not is_method)
        name = identifier(function.get("shadows") or function.attrib["name"])
        return "\n".join(f"{marks}def {name}({each}) -> {result}:\n"
                         f"    {docstring(function.findtext(GI + 'doc'))}" for each in signatures)

    def methods(self, element: Element) -> List[str]:
        name = element.attrib["name"]
        own = {each.attrib["name"]: self.function(each, name)
               for each in children(element, "constructor", "function", "method")
               if not each.get("shadowed-by")}
        return list({**own, **self.additions.get(name, {})}.values())

    def property_type(self, element: Element, is_input: bool) -> str:
        """Introspection does not say which may be None. Any model may be set to it."""
        kind = self.type_of(element, is_input)
        if is_input and kind == "str":
            return "_Path | None"
        is_number = kind in ("bool", "int", "float") or self.is_enum(self.type_of(element, False))
        return f"{kind} | None" if is_input and not is_number else kind

    def lineage(self, element: Element) -> List[Element]:
        parent = element.get("parent", "").removeprefix("Volumex.")
        return [element, *(self.lineage(self.types[parent]) if parent in self.types else [])]

    def object_class(self, element: Element) -> Iterator[str]:
        name, lineage = element.attrib["name"], self.lineage(element)
        is_widget = lineage[-1].get("parent", "").startswith("Gtk.")
        base = (lineage[1].attrib["name"] if len(lineage) > 1
                else "_Widget" if is_widget else "_Object")
        fields = []
        for each in children(element, "property"):
            given = self.property_type(each, True) if each.get("writable") else "typing.NoReturn"
            fields.append(f"{identifier(each.attrib['name'])}: "
                          f"_Property[{self.property_type(each, False)}, {given}]")
        yield f"class _{name}Props(_{base.lstrip('_')}Props):\n{indent(fields)}"

        settable = {identifier(each.attrib["name"]): self.property_type(each, True)
                    for ancestor in lineage for each in children(ancestor, "property")
                    if each.get("writable")}
        keywords = ["self", *["*"] * bool(settable),
                    *(f"{key}: {kind} = ..." for key, kind in settable.items()),
                    *["**gtk_properties: typing.Any"] * is_widget]
        yield f"class {name}({base}):\n" + indent([
            docstring(element.findtext(GI + "doc")),
            f"@property\ndef props(self) -> _{name}Props: ...",
            *(f"def {each}({', '.join(keywords)}) -> None: ..."
              for each in ("__init__", "set_properties")),
            *self.methods(element)])

    def record(self, element: Element) -> Iterator[str]:
        name = element.attrib["name"]
        fields = [f"{identifier(each.attrib['name'])}: {self.type_of(each, False)}"
                  for each in children(element, "field")]
        yield f"class {name}:\n{indent(fields + self.methods(element))}"

    def enum(self, element: Element) -> Iterator[str]:
        name, members = element.attrib["name"], children(element, "member")
        lines = [f"{identifier(each.attrib['name'].upper())}: typing.ClassVar[{name}]"
                 for each in members]
        yield f"class {name}(_Enum):\n{indent(lines + self.methods(element))}"
        nicks: Set[str] = {each.get(GLIB + "nick", each.attrib["name"]) for each in members}
        nicks |= {nick.replace("-", "_") for nick in nicks}
        yield f"_{name}Like: TypeAlias = {name} | typing.Literal{sorted(nicks)}"

    def annotation(self, match: re.Match) -> str:
        name = match[1]
        if self.is_enum(name.removesuffix("Like")) and name.endswith("Like"):
            return f"_{name}"
        return ANNOTATIONS.get(name, name if name in self.types else "typing.Any")

    def transcribe(self, module: ast.Module, function: ast.FunctionDef, name: str = "",
                   decorator: Optional[str] = None) -> str:
        """Gives the stub of a function that is written in Python."""
        returned = ast.unparse(function.returns) if function.returns else "None"
        text = f"({ast.unparse(function.args)}) -> {returned}".replace("(self: Any", "(self")
        for node in module.body:
            if isinstance(node, ast.ImportFrom) and node.module == "typing":
                text = re.sub(rf"\b({'|'.join(each.name for each in node.names)})\b",
                              r"typing.\1", text)
        text = re.sub(r"\b(?:Vlx|Volumex\.)(\w+)", self.annotation, text)
        text = re.sub(r"=[A-Z][A-Z_]+\b", "=...", text)
        decorators = [decorator] if decorator else map(ast.unparse, function.decorator_list)
        return ("".join(f"@{each}\n" for each in decorators) + f"def {name or function.name}{text}:"
                f"\n    {docstring(ast.get_docstring(function))}")

    def transcribe_class(self, module: ast.Module, node: ast.ClassDef) -> Dict[str, str]:
        return {each.name: self.transcribe(module, each) for each in node.body
                if isinstance(each, ast.FunctionDef) and each.name != "__new__"
                and (each.name.endswith("_") or not each.name.startswith("_"))}

    def read_overrides(self, module: ast.Module) -> None:
        """Finds classes, and lines such as `Volumex.Buffer.NAME = staticmethod(FUNCTION)`."""
        functions = {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}
        for node in module.body:
            if isinstance(node, ast.ClassDef):
                self.additions.setdefault(node.name, {}).update(self.transcribe_class(module, node))
            line = re.fullmatch(r"\w+\.(\w+)\.(\w+) = (?:(\w+)\()?(\w+)(?:, (\w+))?\)?",
                                ast.unparse(node))
            if line and line[4] in functions:
                owner, name, decorator, function, setter = line.groups()
                stub = self.transcribe(module, functions[function], name, decorator)
                if setter is not None:
                    stub += "\n" + self.transcribe(module, functions[setter], name,
                                                   f"{name}.setter")
                self.additions.setdefault(owner, {})[name] = stub

    def package(self) -> Iterator[str]:
        """What the package imports from its own modules is public."""
        for line in parse("volumex/__init__.py").body:
            if not (isinstance(line, ast.ImportFrom) and str(line.module).startswith("volumex.")):
                continue
            module = parse(str(line.module).replace(".", "/") + ".py")
            names = [each.name for each in line.names]
            for node in module.body:
                if isinstance(node, ast.FunctionDef) and node.name in names:
                    yield self.transcribe(module, node)
                elif isinstance(node, ast.ClassDef) and node.name in names:
                    members = self.transcribe_class(module, node)
                    del members["__init__"]  # Only the package makes these objects.
                    yield f"class {node.name}:\n{indent(list(members.values()))}"

    def definitions(self) -> Iterator[str]:
        yield (HERE / "stubs-head.pyi.in").read_text(encoding="utf-8")
        yield from self.package()
        for element in self.types.values():
            write = {GI + "class": self.object_class, GI + "record": self.record}
            yield from write.get(element.tag, self.enum)(element)
        for space in self.namespaces:
            yield from map(self.function, children(space, "function"))
            for each in children(space, "constant"):
                yield f"{each.get('name')}: {self.type_of(each, False)}"


if __name__ == "__main__":
    stubs = Stubs([ElementTree.parse(path).findall(GI + "namespace")[0] for path in sys.argv[2:]])
    Path(sys.argv[1]).write_text("\n\n".join(stubs.definitions()) + "\n", encoding="utf-8")
