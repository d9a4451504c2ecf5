"""Python's additions to the Volumex namespace. PyGObject loads them with it; GTK is not needed."""

import warnings
from typing import Any, Iterable, Iterator, List, Optional, Sequence, Tuple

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


def _sequence_from_numpy(array: Any, spacing: Optional[Sequence[float]] = None, matrix: Any = None,
                         *, time_axis: int = 0) -> Any:
    """Copy a time series, indexed [t, z, y, x] or [t, z, y, x, component], into a new sequence.

    `time_axis` says where time is if it does not come first. The rest is as for Buffer.from_numpy.
    """
    from gi.overrides import _volumex_numpy
    return _volumex_numpy.sequence_from_numpy(array, spacing, matrix, time_axis)


def _sequence_to_numpy(self: Any, *, stored: bool = False) -> Any:
    """Copy all frames into a new array, indexed [t, z, y, x]."""
    from gi.overrides import _volumex_numpy
    return _volumex_numpy.sequence_to_numpy(self, stored)


def _volume_from_numpy(array: Any, spacing: Optional[Sequence[float]] = None, matrix: Any = None, *,
                       time_axis: Optional[int] = None, labels: Any = None,
                       **properties: Any) -> Any:
    """Make a volume of an array, indexed [z, y, x] once `time_axis` is taken out.

    `labels` is a buffer, or an array on the same grid. Other keywords set the volume's properties.
    """
    from gi.overrides import _volumex_numpy
    return _volumex_numpy.volume_from_numpy(array, spacing, matrix, time_axis, labels, properties)


def _scene_add_numpy(self: Any, array: Any, spacing: Optional[Sequence[float]] = None,
                     matrix: Any = None, *, channel_axis: Optional[int] = None,
                     time_axis: Optional[int] = None, labels: Any = None,
                     **properties: Any) -> List[Any]:
    """Add an array as a volume, or as one for each index of `channel_axis`. Return the volumes.

    Channels get distinct colours, and turn the blend mode from composite to maximum so that they
    add. For them, a property's value may be a list with one for each: name=["DAPI", "GFP"].
    """
    from gi.overrides import _volumex_numpy
    return _volumex_numpy.add_to_scene(self, array, spacing, matrix, channel_axis, time_axis,
                                       labels, properties)


def _scene_open(self: Any, path: Any, labels: Any = None, **settings: Any) -> List[Any]:
    """Read a file or a folder into the scene now, and return its volumes.

    `labels` names a file of labels. Other keywords are properties of a StudyReader, such as
    `channel`, or of the volumes, such as `opacity`. What the reader warns of becomes a UserWarning.
    """
    for_reader = {name: settings.pop(name) for name in list(settings)
                  if name != "volume" and Volumex.StudyReader.find_property(name) is not None}
    Volumex.Volume(**settings)  # A mistyped setting is told of before a long reading.
    reader = Volumex.StudyReader(path=path, labels_path=labels, **for_reader)
    reader.load()
    reader.props.scene = self
    for volume in reader.list_volumes():
        volume.set_properties(**settings)
    for warning in reader.get_warnings():
        warnings.warn(f"{path}: {warning}", stacklevel=2)
    return list(reader.list_volumes())


def _points(self: Any) -> List[Tuple[float, ...]]:
    """Return the (x, y, z) of each point, in world mm."""
    return [tuple(self.get_point(index)) for index in range(self.get_n_points())]


def _measurement_from_points(kind: Any, points: Iterable[Sequence[float]],
                             **properties: Any) -> Any:
    """Make a measurement through points in world mm: from_points("angle", [a, vertex, b])."""
    measurement = Volumex.Measurement(kind=kind, **properties)
    for point in points:
        measurement.add_point(*map(float, point))
    return measurement


Volumex.Sequence.from_numpy = staticmethod(_sequence_from_numpy)
Volumex.Sequence.to_numpy = _sequence_to_numpy
Volumex.Volume.from_numpy = staticmethod(_volume_from_numpy)
Volumex.Scene.add_numpy = _scene_add_numpy
Volumex.Scene.open = _scene_open
Volumex.Measurement.from_points = staticmethod(_measurement_from_points)
Volumex.Measurement.list_points = _points
Volumex.StatisticsTable.__iter__ = lambda self: iter(self.list_rows())
Volumex.StatisticsRow.centroid = property(
    lambda row: (row.centroid_x, row.centroid_y, row.centroid_z))
Volumex.Buffer.from_numpy = staticmethod(_from_numpy)
Volumex.Buffer.to_numpy = _to_numpy

_functions = convert_values("Volumex")
globals().update(_functions)
__all__ = ["Color", *_functions]
