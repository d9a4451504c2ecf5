"""Give the views' mirrored properties the descriptions that they have where they are declared.

Usage: mirror_docs.py CORE.gir WIDGETS.gir OUTPUT.gir
"""

import copy
import re
import sys
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

NAMES = {"": "http://www.gtk.org/introspection/core/1.0"}
# The classes whose properties each view offers as its own. Of two with one name, the first counts.
OWNERS = {"VolumeView": ["Scene", "Camera", "Renderer", "Figure"],
          "SliceView": ["SliceRenderer", "Figure"]}


def list_mirrors(core: Element, view: Element) -> Iterator[tuple[Element, str, Element]]:
    """Each mirrored property of a class, with the name of its owner and its description there."""
    for mirror in view.iterfind("property", NAMES):
        for owner in OWNERS.get(view.attrib["name"], []):
            doc = core.find(f".//class[@name='{owner}']/property[@name='{mirror.get('name')}']/doc",
                            NAMES)
            if doc is not None and mirror.find("doc", NAMES) is None:
                yield mirror, owner, doc
                break


def main() -> None:
    core, widgets = map(ElementTree.parse, sys.argv[1:3])
    for view in widgets.iterfind(".//class", NAMES):
        for mirror, owner, doc in list_mirrors(core.getroot(), view):
            doc = copy.copy(doc)
            doc.text = re.sub(r"\[(\w+)@(?!Volumex\.|G\w*\.)", r"[\1@Volumex.", doc.text or "")
            doc.text += f"\n\nThe same as [property@Volumex.{owner}:{mirror.get('name')}]."
            mirror.insert(0, doc)
    widgets.write(sys.argv[3], encoding="utf-8")


if __name__ == "__main__":
    main()
