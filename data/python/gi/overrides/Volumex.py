"""Python's additions to the Volumex namespace. PyGObject loads them with it; GTK is not needed."""

from typing import Any, Iterator, Optional, Sequence

from gi.module import get_introspection_module
from gi.overrides import override
from gi.overrides._volumex_values import CHANNELS, color_channels, convert_values

Volumex = get_introspection_module("Volumex")
Volumex.init()


@override
class Color(Volumex.Color):  # type: ignore[name-defined]
    """A colour: Color("tomato"), Color(1, 0.5, 0) or Color(red=1, alpha=0.5)."""

    def __new__(cls, *args: Any, **channels: float) -> "Color":
        return super().__new__(cls)

    def __init__(self, *args: Any, **channels: float) -> None:
        given = color_channels(args[0] if len(args) == 1 else args or (0, 0, 0))
        for name, number in zip(CHANNELS, given):
            setattr(self, name, channels.pop(name, number))
        if channels:
            raise TypeError(f"a colour has no {', '.join(channels)}")

    def __iter__(self) -> Iterator[float]:
        return iter(color_channels(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Color) and tuple(self) == tuple(other)

    def __repr__(self) -> str:
        return f"Volumex.Color{tuple(self)}"


def _from_numpy(array: Any, spacing: Optional[Sequence[float]] = None, matrix: Any = None) -> Any:
    """Copy an array, indexed [z, y, x] or [z, y, x, component], into a new buffer.

    Give either `spacing`, the mm between voxels along x, y and z, or `matrix`, which takes a
    voxel's (x, y, z, 1) to RAS mm as a NIfTI affine does. Floats become float32, booleans uint8,
    and 64-bit integers the 32-bit type that holds them.
    """
    from gi.overrides import _volumex_numpy
    return _volumex_numpy.from_numpy(array, spacing, matrix)


def _to_numpy(self: Any, *, stored: bool = False) -> Any:
    """Copy the buffer into a new array, indexed [z, y, x] or [z, y, x, component].

    The values are the real ones, so a buffer with a value scale or offset gives floats, unless
    `stored` asks for them as they are kept.
    """
    from gi.overrides import _volumex_numpy
    return _volumex_numpy.to_numpy(self, stored)


Volumex.Buffer.from_numpy = staticmethod(_from_numpy)
Volumex.Buffer.to_numpy = _to_numpy

_functions = convert_values("Volumex")
globals().update(_functions)
__all__ = ["Color", *_functions]
