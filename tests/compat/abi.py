"""The binary interface of both libraries, as libabigail sees it."""

import os
import re
import shutil
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

ROOT = Path(os.environ["VOLUMEX_SOURCE_DIR"])
BASELINES = Path(__file__).with_name("abi")
LIBRARIES = {"libvolumex-1": "core", "libvolumex-gtk3-1": "widgets"}
GROWING = ["VlxPick", "VlxStatisticsRow"]  # Only the library makes these, so they may gain fields.


def describe(folder):
    """Build with debug information under `folder`, and return the text of each library's ABI."""
    build, headers = folder / "build", folder / "headers"
    subprocess.run(["meson", "setup", build, ROOT, "-Dbuildtype=debug", "-Dtests=false",
                    "-Dauto_features=disabled"], check=True, env={**os.environ, "CC": "gcc"})
    subprocess.run(["ninja", "-C", build, *(f"{part}/{name}.so.0" for name, part in
                                            LIBRARIES.items())], check=True)

    # Abigail takes a type for public if a file of its header's name is in this folder.
    headers.mkdir()
    for part, umbrella in [("core", "volumex.h"), ("widgets", "volumex-gtk.h")]:
        for name in re.findall(r'#include "(.+)"', (build / part / umbrella).read_text()):
            shutil.copy(next(path for path in (ROOT / part / name, build / part / name)
                             if path.exists()), headers)

    texts = {}
    for name, part in LIBRARIES.items():
        text = subprocess.run(
            ["abidw", "--headers-dir", headers, "--drop-private-types", "--drop-undefined-syms",
             "--exported-interfaces-only", "--no-corpus-path", "--no-comp-dir-path",
             "--no-show-locs", "--no-elf-needed", "--type-id-style", "hash",
             build / part / f"{name}.so.0"], check=True, stdout=subprocess.PIPE, text=True).stdout
        texts[name] = re.sub(r"path='[^']*/([^/']+)'", r"path='\1'", text)
    return texts


def baseline(name):
    return BASELINES / f"{name}.abi"


def without_growth(old, new):
    """Cuts off the fields that the structs in GROWING have gained at their ends.

    Abigail's own rule for that would let fields go, too.
    """
    old_root, root = ElementTree.fromstring(old), ElementTree.fromstring(new)
    for name in GROWING:
        path = f".//class-decl[@name='{name}'][data-member]"
        before = old_root.find(path)
        for struct in root.iterfind(path) if before is not None else []:
            if len(struct) > len(before):
                struct[:] = struct[:len(before)]
                struct.set("size-in-bits", before.get("size-in-bits"))
    return ElementTree.tostring(root, encoding="unicode")


def breaks(old, new, folder):
    """Abigail's report of what changed between two texts, or "" if the second only adds."""
    (folder / "old.abi").write_text(old)
    (folder / "new.abi").write_text(without_growth(old, new))
    result = subprocess.run(["abidiff", "--no-added-syms", "--no-default-suppression",
                             folder / "old.abi", folder / "new.abi"],
                            capture_output=True, text=True)
    return "" if result.returncode == 0 else f"{result.returncode}: {result.stdout}{result.stderr}"
