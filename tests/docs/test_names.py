"""The functions, types, files and options that the manual names in backticks exist."""

import os
import re
import subprocess

from manual import FILES, FOLDERS, PAGES, ROOT, shown, without_code_blocks

SOURCE_SUFFIXES = (".build", ".c", ".cpp", ".css", ".glsl", ".h", ".in", ".js", ".py", ".ui")
SOURCES = {path: path.read_text(encoding="utf-8") for path in FILES
           if path.suffix in SOURCE_SUFFIXES}
SCRIPTS = [path.read_text(errors="replace") for path in FILES if os.access(path, os.X_OK)]
TEXTS = {shown(page): page.read_text(encoding="utf-8") for page in PAGES}
SPANS = [(page, span) for page, text in TEXTS.items()
         for span in re.findall(r"`([^`]+)`", without_code_blocks(text))]
# The options of other programs, and the files that a reader is told to make.
NOT_OURS = {"--cflags", "--libdir", "--libs", "--variant", "--workdir", "data/po/de.po"}


def check(pattern, exists, spans=SPANS):
    """Fail if the manual has a name of this pattern that does not exist."""
    names = {(page, name) for page, span in spans for name in re.findall(pattern, span)}
    assert names, "the pattern finds nothing"
    missing = [f"{page}: {name}" for page, name in sorted(names)
               if name not in NOT_OURS and not exists(name)]
    assert not missing, "\n".join(missing)


def test_functions_types_and_constants_exist():
    pattern = r"\b(?:vlx_|Vlx|VLX_|VOLUMEX_)\w+"
    known = set(re.findall(pattern, "\n".join([*SOURCES.values(), *SCRIPTS])))
    # A name that ends in an underscore stands for all that start with it.
    check(pattern, lambda name: name in known
          or (name.endswith("_") and any(each.startswith(name) for each in known)))


def test_methods_and_properties_exist():
    """A method such as `add_point()` is the end of some C name, and a property is a string."""
    text = "\n".join([*SOURCES.values(), *SCRIPTS])
    words = {*re.findall(r"[\w-]+", text), *(path.stem for path in FILES),
             *re.findall(r"`([\w-]+)`", TEXTS["docs/reference/properties/enums.md"])}
    lines = "".join(f"_{word}\n" for word in words)
    check(r"\b([a-z]+_\w+)\(", lambda name: f"_{name}\n" in lines)
    check(r"^[a-z]+(?:-[a-z]+)+(?==|$)", lambda name: name in words)


def test_paths_from_the_root_exist():
    check(rf"(?<![\w/.-])(?:{'|'.join(map(re.escape, FOLDERS))})/[\w./*-]*",
          lambda path: any(ROOT.glob(path.rstrip("/"))))


def test_source_files_exist():
    paths = ["/" + shown(path) for path in FILES]
    # Other names, such as viewer.c or my.py, may be those of the reader's own files.
    check(r"(?:[\w-]+/)*(?:vlx-|test[-_])[\w-]+\.\w+",
          lambda name: any(path.endswith(("/" + name, f"/{name}.in")) for path in paths))


def test_options_exist():
    def ask(*command):
        return subprocess.check_output(command, text=True, env={**os.environ, "LC_ALL": "C.UTF-8"})

    cli = os.environ["VOLUMEX_CLI"]
    usage = ask(cli, "--help")
    commands = re.findall(r"^  (\w+)", usage.split("Commands:\n")[1].split("\n\n")[0], re.M)
    helps = [usage, ask(os.environ["VOLUMEX_VIEWER"], "--help-all"),
             *(ask(cli, command, "--help") for command in commands)]
    # The project's scripts have options too, and name those that they give to other programs.
    scripts = SCRIPTS + [text for path, text in SOURCES.items()
                         if path.is_relative_to(ROOT / "tests/bench")]
    # The custom properties of CSS look like options.
    styles = [text for path, text in SOURCES.items() if path.suffix in (".css", ".js")]
    pattern = r"(?<![\w-])--[a-z][a-z\d-]*"
    known = set(re.findall(pattern, "\n".join([*helps, *scripts, *styles])))
    examples = [(page, line) for page, text in TEXTS.items()
                for line in re.findall(r"^volumex(?:-viewer)? .*", text.replace("\\\n", ""), re.M)]
    check(pattern, lambda name: name in known or name.replace("--no-", "--") in known,
          SPANS + examples)
