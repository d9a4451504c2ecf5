"""Python's additions to the VolumexGtk namespace. PyGObject loads them with it."""

from typing import Any, Optional

from gi.module import get_introspection_module
from gi.overrides._volumex_types import VlxPath
from gi.overrides._volumex_values import convert_values

_module = get_introspection_module("VolumexGtk")
_module.gtk_init()

_functions = convert_values("VolumexGtk")
globals().update(_functions)
__all__ = list(_functions)

_capture_to_file = _module.VolumeView.capture_to_file


def capture_to_file(self: Any, path: VlxPath, width: int = 0, height: int = 0, *,
                    dpi: Optional[float] = None) -> bool:
    """Save the finished picture; a size of 0 follows the view."""
    if dpi is not None:
        return self.capture_at_size(width, height).save(path, dpi=dpi)
    return _capture_to_file(self, path, width, height)


_module.VolumeView.capture_to_file = capture_to_file
