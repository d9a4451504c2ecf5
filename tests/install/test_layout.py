"""The layout of the source tree, and the one way in which its parts depend on each other."""

import graphlib
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(os.environ["VOLUMEX_SOURCE_DIR"])
BUILD = Path(os.environ["VOLUMEX_BUILD_DIR"])
FOLDERS = {"core", "widgets", "demo", "data", "tests", "docs"}
INCLUDE_PATH = [ROOT / "core", ROOT / "widgets", ROOT / "demo/viewer"]
CORE_USES = {
    "base": {"base"},
    "simd": {"base", "simd"},
    "model": {"base", "model"},
    "io": {"base", "model", "classify", "geometry", "measure", "figure", "io"},
    "classify": {"base", "model", "classify"},
    "geometry": {"base", "model", "classify", "geometry"},
    "measure": {"base", "model", "classify", "measure"},
    "figure": {"base", "model", "classify", "measure", "figure"},
    "render": {"base", "simd", "model", "classify", "geometry", "measure", "figure", "render",
               "slice"},
    "movie": {"base", "model", "figure", "io", "render", "slice", "movie"},
    "slice": {"base", "simd", "model", "classify", "geometry", "measure", "figure", "slice"},
    "web": {"base", "model", "classify", "geometry", "figure", "io", "render", "web"},
}
COMPONENTS = ["volume-view", "tf-graph", "tf-select-color", "tf-gradient", "raw-reader",
              "slice-view", "volume-reader", "tf-file", "software-classifier"]


def sources(*folders, suffixes=(".c", ".h", ".cpp")):
    return [path for folder in folders for path in sorted((ROOT / folder).rglob("*"))
            if path.suffix in suffixes]


def included(path):
    """Each name that a file includes, with the header of ours that it is, or None."""
    for name in re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', path.read_text(), re.MULTILINE):
        places = [folder / name for folder in (path.parent, *INCLUDE_PATH)]
        yield name, next((place.resolve() for place in places if place.is_file()), None)


def uses(*folders):
    """Each (file, header of ours that it includes), as paths from the root."""
    pairs = [(path.relative_to(ROOT), header.relative_to(ROOT.resolve()))
             for path in sources(*folders) for _, header in included(path) if header]
    assert pairs or folders != ("core",), "the includes were not found"
    return pairs


def part(path):
    return path.parts[1] if len(path.parts) > 2 else ""


def public_headers():
    return {Path(folder, name)
            for folder, umbrella in [("core", "volumex.h"), ("widgets", "volumex-gtk.h")]
            for name, _ in included(BUILD / folder / umbrella)}


def test_there_are_no_other_top_level_folders():
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("only git can tell the project's folders from the user's")
    listing = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, capture_output=True, text=True)
    if listing.returncode != 0:
        pytest.skip(listing.stderr)
    tops = {name.split("/")[0] for name in listing.stdout.split("\0") if "/" in name}
    assert {top for top in tops if not top.startswith(".")} == FOLDERS


def test_core_depends_one_way():
    assert [(file, header) for file, header in uses("core")
            if header.parts[0] != "core" or part(header) not in CORE_USES[part(file)]] == []


def test_core_knows_nothing_of_gtk():
    assert [(path, name) for path in sources("core") for name, _ in included(path)
            if re.match(r"gtk/|gdk/|volumex-gtk", name)] == []
    linked = subprocess.check_output(["ldd", BUILD / "core/libvolumex-1.so"], text=True)
    assert "libgio" in linked and not re.search(r"libg[td]k-", linked)


@pytest.mark.parametrize("folder", ["widgets", "demo"])
def test_only_public_headers_are_used_from_outside(folder):
    public = public_headers()
    assert [(file, header) for file, header in uses(folder)
            if header.parts[0] != folder and header not in public] == []


def test_no_component_includes_another():
    def component(path):
        return next((name for name in COMPONENTS
                     if part(path) == name or path.name.startswith(f"vlx-{name}")), None)

    assert [(file, header) for file, header in uses("core", "widgets")
            if component(file) and component(header) not in (None, component(file))] == []


def test_no_modules_include_each_other_in_a_circle():
    """A module is a source file with its headers. A header that has no source file counts as a part
    of whatever includes it. The models are exempt, since a scene and its parts point to each other.
    """
    def module(path):
        return path.with_name(re.sub(r"(-private)?\.\w+$", "", path.name))

    modules = {module(path.relative_to(ROOT))
               for path in sources("core", "widgets", "demo", suffixes=(".c", ".cpp"))}
    direct = {}
    for file, header in uses("core", "widgets", "demo"):
        if file.parts[:2] != ("core", "model"):
            direct.setdefault(module(file), set()).add(module(header))

    def reached(start):
        seen, waiting = set(), [start]
        while waiting:
            new = direct.get(waiting.pop(), set()) - seen - {start}
            seen |= new
            waiting += new - modules
        return seen & modules

    graph = {name: reached(name) for name in modules}
    assert sum(map(len, graph.values())) > len(modules)
    graphlib.TopologicalSorter(graph).prepare()


def test_public_headers_include_no_private_one():
    public = public_headers()
    assert [(file, header) for file, header in uses("core", "widgets")
            if file in public and header not in public] == []


@pytest.mark.parametrize("library", ["core/libvolumex-1.so", "widgets/libvolumex-gtk3-1.so"])
def test_only_what_public_headers_declare_is_exported(library):
    text = "".join(path.read_text() for header in public_headers()
                   for path in (ROOT / header, BUILD / header) if path.exists())
    declared = set(re.findall(r"\bvlx_\w+", text))
    symbols = subprocess.check_output(["nm", "-Dj", "--defined-only", BUILD / library], text=True)
    exported = {name for name in symbols.split() if not name.startswith("_")}
    assert exported
    assert {name for name in exported
            if not {name, name.removesuffix("_get_type")} & declared} == set()
