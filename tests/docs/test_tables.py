"""The committed tables of properties are those that the declarations give."""

import re
import sys

import pytest
from manual import ROOT

sys.path.insert(0, str(ROOT / "docs/api"))
import make_tables


@pytest.fixture(scope="module")
def pages():
    return make_tables.make_pages()


def test_the_tables_are_up_to_date(pages):
    committed = {path.name: path.read_text(encoding="utf-8")
                 for path in make_tables.FOLDER.iterdir()}
    stale = sorted(name for name in {*pages, *committed} if pages.get(name) != committed.get(name))
    assert not stale, "Run: demo/run --python docs/api/make_tables.py"


def test_every_promised_property_and_signal_is_listed(pages):
    """The baseline of the interface is recorded by other code, and so checks the generator."""
    def text_of(name):
        page = pages[make_tables.page_of(name)]
        parent = re.search(r"It inherits .* from \[Vlx(\w+)\]", page)
        return page + (text_of(parent[1]) if parent else "")

    baseline = (ROOT / "tests/compat/interface.txt").read_text(encoding="utf-8")
    promised = re.findall(r"^(?:property|signal) Vlx(\w+):+([\w-]+)", baseline, re.M)
    assert promised
    assert [(owner, name) for owner, name in promised if f"`{name}`" not in text_of(owner)] == []


def test_no_markup_of_gi_docgen_is_left(pages):
    assert re.findall(r"\[\w+@.*?\]|%[A-Z]{3}\w*", "".join(pages.values())) == []
