"""Medical volume rendering: `import volumex`, then `volumex.show(array_or_path)`.

Every class, enum and function of the namespaces Volumex and VolumexGtk is an attribute of this
package, and so are the namespaces themselves. GTK is loaded only when a widget is asked for.
"""

import importlib
from typing import Any, List

import gi

gi.require_version("Volumex", "1.0")

from gi.repository import Volumex

from volumex._show import show
from volumex._viewer import Viewer

__version__ = f"{Volumex.MAJOR_VERSION}.{Volumex.MINOR_VERSION}.{Volumex.MICRO_VERSION}"
__all__ = ["Viewer", "Volumex", "show"]
__all__ += [name for name in dir(Volumex) if not name.startswith("_") and name not in __all__
            and not name.endswith("Class")]

_VERSIONS = {"VolumexGtk": "1.0", "Gtk": "3.0", "Gdk": "3.0",
             "Gio": "2.0", "GLib": "2.0", "GObject": "2.0"}


def _namespace(name: str) -> Any:
    gi.require_version(name, _VERSIONS[name])
    return importlib.import_module(f"gi.repository.{name}")


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(Volumex, name)
    try:
        if name in _VERSIONS:
            return _namespace(name)
        if name[:1].isupper() and not name.endswith("Class") or name == "gtk_init":
            return getattr(_namespace("VolumexGtk"), name)
    except (ImportError, ValueError) as error:
        raise AttributeError(f"module 'volumex' has no attribute {name!r}, or GTK 3 is needed "
                             f"for it: {error}") from None
    except AttributeError:
        pass
    raise AttributeError(f"module 'volumex' has no attribute {name!r}")


def __dir__() -> List[str]:
    return sorted({*__all__, *_VERSIONS})
