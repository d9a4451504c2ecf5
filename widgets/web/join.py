"""Joins ES modules into one classic script, which a page can hold and load from disk.

    join.py ENTRY.js OUT.js OUT.d

The entry's exports become the global `Volumex`. The modules keep to a plain part of the language:

    import { a, b as c } from "./x.js";     import "./x.js";     export { a } from "./x.js";
    export const …     export function …     export async function …     export class …

There are no cycles, no default exports and no top-level await. shorten.py then makes each
module short; from template literals it drops only indentation.
"""

import re
import sys
from pathlib import Path
from typing import NamedTuple

sys.dont_write_bytecode = True  # The source tree may be read-only, or on its way into a package.
import shorten

LINK = re.compile(r'^(import|export)\s*(?:\{([^}]*)\}\s*from\s*)?"(\.[^"]+)";', re.MULTILINE)
DECLARATION = re.compile(r"^export ((?:const|class|(?:async )?function\*?) (\w+))", re.MULTILINE)


class Module(NamedTuple):
    variable: str  # holds a list of its exports
    exports: list[str]
    text: str


def add_module(path: Path, modules: dict[Path, Module], importers: tuple[Path, ...] = ()) -> Module:
    """Adds a module after those that it imports."""
    if path in importers:
        sys.exit(f"{path}: its imports lead back to it")
    if path in modules:
        return modules[path]
    exports: dict[str, str] = {}
    imported: set[str] = set()

    def link(match: re.Match[str]) -> str:
        source = add_module((path.parent / match[3]).resolve(), modules, (*importers, path))
        parts = [part.split() for part in (match[2] or "").split(",") if part.strip()]
        if missing := {part[0] for part in parts} - set(source.exports):
            sys.exit(f"{path}: {match[3]} does not export {', '.join(sorted(missing))}")
        names = {source.exports.index(part[0]): part[-1] for part in parts}
        if match[1] == "export":
            exports.update({name: f"{source.variable}[{at}]" for at, name in names.items()})
        if match[1] == "export" or not names:
            return ""
        imported.update(names.values())
        places = ",".join(names.get(at, "") for at in range(max(names) + 1))
        return f"const [{places}] = {source.variable};"

    text = LINK.sub(link, path.read_text(encoding="utf-8"))
    exports.update({name: name for _, name in DECLARATION.findall(text)})
    text = DECLARATION.sub(r"\1", text).replace("export {};", "")
    if found := re.search(r"^(import|export|await)\b.*|</script|<!--", text, re.M | re.I):
        sys.exit(f"{path}: a joined script cannot hold this: {found[0]}")
    text = shorten.shorten(f"{text}\nreturn [{', '.join(exports.values())}]", imported)
    modules[path] = Module(f"${len(modules)}", list(exports), f"(()=>{{{text}}})()")
    return modules[path]


def main(entry: str, output: str, depfile: str) -> None:
    modules: dict[Path, Module] = {}
    last = add_module(Path(entry).resolve(), modules)
    lines = [f"const {module.variable}={module.text};" for module in modules.values()]
    members = ",".join(f"{name}:{last.variable}[{at}]" for at, name in enumerate(last.exports))
    lines.append(f"globalThis.Volumex={{{members}}};")
    Path(output).write_text(shorten.share_properties("".join(lines)) + "\n", encoding="utf-8")
    sources = " ".join(str(path).replace(" ", "\\ ")
                       for path in [*modules, shorten.__file__, shorten.GLOBALS_FILE])
    Path(depfile).write_text(f"{output}: {sources}\n", encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
