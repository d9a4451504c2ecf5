"""Give the views' mirrored properties the descriptions that they have where they are declared.

Usage: mirror_docs.py CORE.gir WIDGETS.gir OUTPUT.gir
"""

import copy
import re
import sys
from xml.etree import ElementTree

NAMES = {"": "http://www.gtk.org/introspection/core/1.0"}
OWNERS = {"VolumeView": ["Scene", "Camera", "Renderer", "Figure"],
          "SliceView": ["SliceRenderer", "Figure"]}

core, widgets = map(ElementTree.parse, sys.argv[1:3])
mirrors = [(mirror, owners) for view, owners in OWNERS.items()
           for mirror in widgets.iterfind(f".//class[@name='{view}']/property", NAMES)]
for mirror, owners in mirrors:
    for owner in owners:
        doc = core.find(f".//class[@name='{owner}']/property[@name='{mirror.get('name')}']/doc",
                        NAMES)
        if doc is not None and mirror.find("doc", NAMES) is None:
            doc = copy.copy(doc)
            doc.text = re.sub(r"\[(\w+)@(?!Volumex\.|G\w*\.)", r"[\1@Volumex.", doc.text or "")
            doc.text += f"\n\nThe same as [property@Volumex.{owner}:{mirror.get('name')}]."
            mirror.insert(0, doc)
widgets.write(sys.argv[3], encoding="utf-8")
