"""Joins ES modules into one classic script, which a page can hold and load from disk.

    join.py ENTRY.js OUT.js OUT.d

The entry's exports become the global `Volumex`. The modules keep to a plain part of the language:

    import { a, b as c } from "./x.js";     import "./x.js";     export { a } from "./x.js";
    export const …     export function …     export async function …     export class …

There are no cycles, no default exports and no top-level await. Comments and needless white space
are dropped; in template literals, only indentation is.
"""

import re
import sys
from pathlib import Path

LINK = re.compile(r'^(import|export)\s*(?:\{([^}]*)\}\s*from\s*)?"(\.[^"]+)";', re.MULTILINE)
DECLARATION = re.compile(r"^export ((?:const|class|(?:async )?function\*?) (\w+))", re.MULTILINE)
TOKEN = re.compile(r"""(?P<gap>(?:\s|//[^\n]*|/\*.*?\*/)+)
                       |"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|[\w$]+|.""", re.DOTALL | re.VERBOSE)
PATTERN = re.compile(r"/(?:\\.|\[(?:\\.|[^]\\])*\]|[^/\\\n])+/")
TEMPLATE_TEXT = re.compile(r".(?:\\.|[^`\\])*?(?:`|\$\{)", re.DOTALL)
BEFORE_PATTERN = {*"(,=:[!&|?{;>", "return"}


def separator(before: str, gap: str, after: str) -> str:
    """The least that must stay of the white space between two characters."""
    if "\n" in gap and before not in "{([,;=:?&|" and after not in "})].?:":
        return "\n"
    joins = re.fullmatch(r"[\w$][\w$#]|\+\+|--|//|<[/!]|\d\.", before + after)
    return " " if joins else ""


def squeeze(text: str) -> str:
    """The same program without comments and layout."""
    tokens, braces, gap, at = [";"], [], "", 0
    while at < len(text):
        match = TOKEN.match(text, at)
        assert match
        token = match[0]
        if match["gap"]:
            gap, at = token, match.end()
            continue
        if token == "`" or (token == "}" and braces.pop() == "${"):
            match = TEMPLATE_TEXT.match(text, at)
            assert match, "a template literal has no end"
            token = re.sub(r"\n\s+", "\n", match[0])
            braces += ["${"] * token.endswith("${")
        elif token == "{":
            braces.append(token)
        elif token == "/" and tokens[-1] in BEFORE_PATTERN:
            match = PATTERN.match(text, at) or match
            token = match[0]
        tokens += [separator(tokens[-1][-1], gap, token[0]) if gap else "", token]
        gap, at = "", match.end()
    return "".join(tokens[1:])


def add_module(path: Path, modules: dict[Path, str], importers: tuple[Path, ...] = ()) -> str:
    """Adds a module after those that it imports, and returns the name that holds its exports."""
    if path in importers:
        sys.exit(f"{path}: its imports lead back to it")
    if path not in modules:
        exports = []

        def link(match: re.Match[str]) -> str:
            source = add_module((path.parent / match[3]).resolve(), modules, (*importers, path))
            names = [name.split() for name in (match[2] or "").split(",") if name.strip()]
            if match[1] == "export":
                exports.extend(f"{name[-1]}: {source}.{name[0]}" for name in names)
                return ""
            fields = ", ".join(": ".join(name[::2]) for name in names)
            return f"const {{{fields}}} = {source};" if names else ""

        text = LINK.sub(link, path.read_text(encoding="utf-8"))
        exports += [name for _, name in DECLARATION.findall(text)]
        text = DECLARATION.sub(r"\1", text).replace("export {};", "")
        if found := re.search(r"^(import|export|await)\b.*|</script|<!--", text, re.M | re.I):
            sys.exit(f"{path}: a joined script cannot hold this: {found[0]}")
        modules[path] = squeeze(f"(() => {{{text}\nreturn {{{', '.join(exports)}}};}})()")
    return f"$m{list(modules).index(path)}"


def main(entry: str, output: str, depfile: str) -> None:
    modules: dict[Path, str] = {}
    name = add_module(Path(entry).resolve(), modules)
    lines = [f"const $m{number}={text};" for number, text in enumerate(modules.values())]
    Path(output).write_text("\n".join([*lines, f"globalThis.Volumex={name};\n"]), encoding="utf-8")
    sources = " ".join(str(path).replace(" ", "\\ ") for path in modules)
    Path(depfile).write_text(f"{output}: {sources}\n", encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
