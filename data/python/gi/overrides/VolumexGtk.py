"""Python's additions to the VolumexGtk namespace. PyGObject loads them with it."""

from gi.module import get_introspection_module
from gi.overrides._volumex_values import convert_values

get_introspection_module("VolumexGtk").gtk_init()

_functions = convert_values("VolumexGtk")
globals().update(_functions)
__all__ = list(_functions)
