"""The web elements keep their lines of interface.txt, and offer nothing by accident."""

import re

import interface
import pytest
from describe import ROOT


@pytest.fixture(scope="module")
def today():
    return interface.describe_web()


def test_the_elements_keep_all_that_was_released(today):
    assert {line.split()[0] for line in today} >= {"web-member", "web-event", "web-address"}
    assert interface.breaks(interface.released(of_web=True), today) == []


def test_the_manual_names_every_public_member(today):
    """One that is not meant for pages needs an underscore. Checked values are the library's."""
    manual = (ROOT / "docs/reference/web.md").read_text(encoding="utf-8")
    words = set(re.findall(r"\w+", " ".join(re.findall(r"`+([^`]+)`+", manual))))
    assert [name for kind, name, *facts in map(str.split, today) if kind == "web-member"
            and "checked" not in facts and name.split(".")[1] not in words] == []
