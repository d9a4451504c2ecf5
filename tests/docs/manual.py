"""The project's Markdown pages and source files, as the tests of the manual read them."""

import os
import re
from pathlib import Path

ROOT = Path(os.environ["VOLUMEX_SOURCE_DIR"]).resolve()
FOLDERS = [".ci", "core", "data", "demo", "docs", "tests", "widgets"]
CACHES = {"__pycache__", ".pytest_cache"}
FILES = sorted(path for path in [*ROOT.iterdir(),
                                 *(path for name in FOLDERS for path in (ROOT / name).rglob("*"))]
               if path.is_file() and CACHES.isdisjoint(path.parts))
PAGES = [path for path in FILES if path.suffix == ".md"]


def shown(path):
    return str(path.relative_to(ROOT))


def without_code_blocks(text):
    return re.sub(r"^ *```.*?^ *```", "", text, flags=re.S | re.M)


def links(text):
    """The targets of the links and pictures in some Markdown, leaving out those on other sites."""
    text = re.sub(r"`[^`]*`", "", without_code_blocks(text))
    found = re.findall(r'\]\(([^)\s]+)[^)]*\)|<\w+ [^>]*?(?:src|href)="([^"]+)"|^\[.+?\]: +(\S+)',
                       text, re.M)
    return [target for target in map("".join, found) if not re.match(r"[a-z]+:", target)]


def anchors(text):
    """The anchors that GitHub and GitLab give to the headings of some Markdown."""
    found = []
    for heading in re.findall(r"^#+ +(.+)", without_code_blocks(text), re.M):
        words = re.sub(r"\]\([^)]*\)", "", heading).strip().lower()
        found.append(re.sub(r"[^\w -]", "", words).replace(" ", "-"))
    return {f"{name}-{found[:place].count(name)}" if name in found[:place] else name
            for place, name in enumerate(found)}
