"""Medical volume rendering: `import volumex`, then `volumex.show(array_or_path)`.

Every class, enum and function of the namespaces Volumex and VolumexGtk is an attribute of this
package, and so are the namespaces themselves. GTK is loaded only when a widget is asked for.
"""

import importlib
from typing import Any, List

import gi

gi.require_version("Volumex", "1.0")

from gi.repository import Volumex

_VERSIONS = {"VolumexGtk": "1.0", "Gtk": "3.0", "Gdk": "3.0",
             "Gio": "2.0", "GLib": "2.0", "GObject": "2.0"}


def _namespace(name: str) -> Any:
    gi.require_version(name, _VERSIONS[name])
    return importlib.import_module(f"gi.repository.{name}")


def __getattr__(name: str) -> Any:
    if name in _VERSIONS:
        return _namespace(name)
    if not name.startswith("_") and hasattr(Volumex, name):
        return getattr(Volumex, name)
    if name[:1].isupper() and hasattr(_namespace("VolumexGtk"), name):
        return getattr(_namespace("VolumexGtk"), name)
    raise AttributeError(f"module 'volumex' has no attribute {name!r}")


def __dir__() -> List[str]:
    return sorted({"Volumex", *_VERSIONS,
                   *(name for name in dir(Volumex) if not name.startswith("_"))})
