"""Python's additions to the Volumex namespace. PyGObject loads them with it; GTK is not needed."""

import warnings
from typing import Any, Callable, Iterable, Iterator, List, Optional, Sequence, Tuple

from gi.module import get_introspection_module
from gi.overrides import override
from gi.overrides._volumex_types import (VlxBuffer, VlxCancellable, VlxImageLike, VlxMeasurement,
                                         VlxMeasurementKindLike, VlxNumbers, VlxNumpyArray, VlxPath,
                                         VlxSequence, VlxStatisticsRow, VlxVolume, VlxVolumeSource)
from gi.overrides._volumex_values import CHANNELS, color_channels, convert_values

Volumex = get_introspection_module("Volumex")
Volumex.init()
_functions = convert_values("Volumex")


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
        return (getattr(self, name) for name in CHANNELS)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Color) and tuple(self) == tuple(other)

    def __repr__(self) -> str:
        return f"Volumex.Color{tuple(self)}"


def show(*args: Any, **options: Any) -> Any:
    """Show an array, an image or a file on slices and in 3D: see help(volumex.show)."""
    import volumex
    return volumex.show(*args, **options)


def _unpack(array: Any, spacing: Any, matrix: Any,
            time_axis: Optional[int] = None) -> Tuple[Any, Any, Any, Optional[int]]:
    """An image of nibabel or SimpleITK brings its matrix and its time axis."""
    from gi.overrides import _volumex_images
    if not (_volumex_images.is_nibabel(array) or _volumex_images.is_simpleitk(array)):
        return array, spacing, matrix, time_axis
    image = _volumex_images.unpack(array)
    spacing, matrix = _volumex_images.choose_place(image, spacing, matrix)
    return image.voxels, spacing, matrix, 0 if image.has_time else None


def _from_numpy(array: VlxImageLike, spacing: Optional[Sequence[float]] = None,
                matrix: Any = None) -> VlxBuffer:
    """Copy an array, indexed [z, y, x] or [z, y, x, component], into a new buffer.

    Give either `spacing`, the mm between voxels along x, y and z, or `matrix`, which takes a
    voxel's (x, y, z, 1) to RAS mm as a NIfTI affine does. Floats become float32, booleans uint8,
    and 64-bit integers the 32-bit type that holds them.
    """
    from gi.overrides import _volumex_numpy
    array, spacing, matrix, time_axis = _unpack(array, spacing, matrix)
    if time_axis is not None:
        raise ValueError("the image is a time series; give it to Volume.from_numpy()")
    return _volumex_numpy.from_numpy(array, spacing, matrix)


def _to_numpy(self: Any, *, stored: bool = False) -> VlxNumpyArray:
    """Copy the buffer into a new array, indexed [z, y, x] or [z, y, x, component].

    The values are the real ones, so a buffer with a value scale or offset gives floats, unless
    `stored` asks for them as they are kept.
    """
    from gi.overrides import _volumex_numpy
    return _volumex_numpy.to_numpy(self, stored)


def _set_numpy(self: Any, array: VlxImageLike) -> None:
    """Replace the voxels with the real values in an array of the same shape.

    The buffer keeps its matrix and its units, and its element type if that holds the new values.
    Whatever shows it follows.
    """
    from gi.overrides import _volumex_images
    _volumex_images.set_voxels(self, _unpack(array, None, None)[0])


def _get_matrix(self: Any) -> VlxNumpyArray:
    """The numbers of get_matrix() as a 4×4 array. It is a read-only copy: assign to change it."""
    from gi.overrides import _volumex_numpy
    return _volumex_numpy.to_matrix(self.get_matrix())


def _set_matrix(self: Any, matrix: VlxNumbers) -> None:
    from gi.overrides import _volumex_numpy
    _volumex_numpy.set_matrix(self, matrix)


def _get_finest_matrix(self: Any) -> VlxNumpyArray:
    """The 4×4 matrix from a voxel of the finest level to RAS mm, as a read-only array."""
    from gi.overrides import _volumex_numpy
    if self.get_levels() == 0:
        raise ValueError("the source has no levels yet")
    return _volumex_numpy.to_matrix(self.get_level_matrix(0))


def _as_array(self: Any, dtype: Any = None, copy: Optional[bool] = None) -> VlxNumpyArray:
    """As to_numpy(), but a picture is indexed [row, column, channel]."""
    from gi.overrides import _volumex_images
    if copy is False:
        raise ValueError("a buffer can only be copied into an array")
    array = self.to_numpy()[0] if _volumex_images.is_picture(self) else self.to_numpy()
    return array if dtype is None else array.astype(dtype, copy=False)


def _repr_png(self: Any) -> Optional[bytes]:
    """Lets a notebook show a picture. A volume has none."""
    from gi.overrides import _volumex_output
    is_picture = self.get_size_z() == 1 and (self.get_element_type().value_nick == "uint8" or (
        self.get_element_type().value_nick == "uint16" and self.get_components() >= 3))
    return _volumex_output.encode_png(self) if is_picture else None


def _buffer_save(self: Any, path: VlxPath, cancellable: Optional[VlxCancellable] = None, *,
                 dpi: Optional[float] = None) -> bool:
    """Save a volume or a picture in the format that the name ends in. `dpi` is for a picture."""
    if dpi is not None:
        self = self.copy()
        self.props.dpi = dpi
    return _plain_buffer_save(self, path, cancellable)


def _movie_save(self: Any, path: VlxPath, cancellable: Optional[VlxCancellable] = None, *,
                progress: Optional[Callable[[float], object]] = None) -> bool:
    """Save the movie as .gif, .mp4 or .webm. `progress` is called with the share that is done.

    Ctrl+C cancels it, and so does an exception in `progress`.
    """
    from gi.overrides import _volumex_output
    return _volumex_output.save_movie(self, lambda stop: _plain_movie_save(self, path, stop),
                                      cancellable, progress)


def _scene_repr_html(self: Any) -> Optional[str]:
    """Lets a notebook show the scene as an interactive view."""
    from volumex._notebook import scene_to_html
    return scene_to_html(self)


def _sequence_from_numpy(array: VlxImageLike, spacing: Optional[Sequence[float]] = None,
                         matrix: Any = None, *, time_axis: int = 0) -> VlxSequence:
    """Copy a time series, indexed [t, z, y, x] or [t, z, y, x, component], into a new sequence.

    `time_axis` says where time is if it does not come first. The rest is as for Buffer.from_numpy.
    """
    from gi.overrides import _volumex_numpy
    array, spacing, matrix, _ = _unpack(array, spacing, matrix)
    return _volumex_numpy.sequence_from_numpy(array, spacing, matrix, time_axis)


def _source_from_array(array: Any, spacing: Any = None, matrix: Any = None, *,
                       time_axis: Optional[int] = None, channel_axis: Optional[int] = None,
                       channel: int = 0, timeout: float = 120,
                       **properties: Any) -> VlxVolumeSource:
    """Make a source of anything with a shape, a dtype and slicing, such as a Dask, zarr or h5py
    array or a memmap. Only the regions in view are read, and never on the main thread.

    `array` is indexed [z, y, x], besides any `time_axis` and `channel_axis`, of which the source
    has the one `channel`. A list of arrays is a pyramid, the finest level first. `spacing` (x, y,
    z in mm) or `matrix` places the finest level, and each coarser voxel is taken to be centred on
    those that it replaces; if it is not, give a list of matrices. A read fails if it takes more
    than `timeout` seconds. Other keywords are properties, such as `memory_budget`.
    """
    from volumex._arrays import ArraySource
    return ArraySource(array, spacing, matrix, time_axis, channel_axis, channel, timeout,
                       properties)


def _sequence_to_numpy(self: Any, *, stored: bool = False) -> VlxNumpyArray:
    """Copy all frames into a new array, indexed [t, z, y, x]."""
    from gi.overrides import _volumex_numpy
    return _volumex_numpy.sequence_to_numpy(self, stored)


def _volume_from_numpy(array: VlxImageLike, spacing: Optional[Sequence[float]] = None,
                       matrix: Any = None, *, time_axis: Optional[int] = None,
                       labels: Optional[VlxImageLike] = None, **properties: Any) -> VlxVolume:
    """Make a volume of an array, indexed [z, y, x] once `time_axis` is taken out.

    `labels` is a buffer, or an array on the same grid. Other keywords set the volume's properties.
    """
    from gi.overrides import _volumex_numpy
    array, spacing, matrix, time_axis = _unpack(array, spacing, matrix, time_axis)
    return _volumex_numpy.volume_from_numpy(array, spacing, matrix, time_axis, labels, properties)


def _scene_add_numpy(self: Any, array: VlxImageLike, spacing: Optional[Sequence[float]] = None,
                     matrix: Any = None, *, channel_axis: Optional[int] = None,
                     time_axis: Optional[int] = None, labels: Optional[VlxImageLike] = None,
                     **properties: Any) -> List[VlxVolume]:
    """Add an array as a volume, or as one for each index of `channel_axis`. Return the volumes.

    Channels get distinct colours, and turn the blend mode from composite to maximum so that they
    add. For them, a property's value may be a list with one for each: name=["DAPI", "GFP"].
    """
    from gi.overrides import _volumex_numpy
    array, spacing, matrix, time_axis = _unpack(array, spacing, matrix, time_axis)
    return _volumex_numpy.add_to_scene(self, array, spacing, matrix, channel_axis, time_axis,
                                       labels, properties)


def _scene_open(self: Any, path: VlxPath, labels: Optional[VlxPath] = None,
                **settings: Any) -> List[VlxVolume]:
    """Read a file or a folder into the scene now, and return its volumes.

    `labels` names a file of labels. Other keywords are properties of a StudyReader, such as
    `channel`, or of the volumes, such as `opacity`. What the reader warns of becomes a UserWarning.
    """
    for_reader = {name: settings.pop(name) for name in list(settings)
                  if name != "volume" and Volumex.StudyReader.find_property(name) is not None}
    Volumex.Volume(**settings)  # This raises for a bad setting before the file is read.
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


def _measurement_from_points(kind: VlxMeasurementKindLike, points: Iterable[Sequence[float]],
                             **properties: Any) -> VlxMeasurement:
    """Make a measurement through points in world mm: from_points("angle", [a, vertex, b])."""
    measurement = Volumex.Measurement(kind=kind, **properties)
    for point in points:
        measurement.add_point(*map(float, point))
    return measurement


def _rows(self: Any) -> Iterator[VlxStatisticsRow]:
    return iter(self.list_rows())


def _centroid(self: Any) -> Tuple[float, float, float]:
    return (self.centroid_x, self.centroid_y, self.centroid_z)


_plain_buffer_save = Volumex.Buffer.save
_plain_movie_save = Volumex.Movie.save

# make_stubs.py reads these lines, and the annotations of the functions that they name.
Volumex.VolumeSource.from_array = staticmethod(_source_from_array)
Volumex.Sequence.from_numpy = staticmethod(_sequence_from_numpy)
Volumex.Sequence.to_numpy = _sequence_to_numpy
Volumex.Volume.from_numpy = staticmethod(_volume_from_numpy)
Volumex.Scene.add_numpy = _scene_add_numpy
Volumex.Scene.open = _scene_open
Volumex.Measurement.from_points = staticmethod(_measurement_from_points)
Volumex.Measurement.list_points = _points
Volumex.StatisticsTable.__iter__ = _rows
Volumex.StatisticsRow.centroid = property(_centroid)
Volumex.Buffer.from_numpy = staticmethod(_from_numpy)
Volumex.Buffer.to_numpy = _to_numpy
Volumex.Buffer.set_numpy = _set_numpy
Volumex.Buffer.matrix = property(_get_matrix, _set_matrix)
Volumex.Volume.matrix = property(_get_matrix, _set_matrix)
Volumex.Surface.matrix = property(_get_matrix, _set_matrix)
Volumex.VolumeSource.matrix = property(_get_finest_matrix)
Volumex.Buffer.__array__ = _as_array
Volumex.Buffer._repr_png_ = _repr_png
Volumex.Buffer.save = _buffer_save
Volumex.Movie.save = _movie_save
Volumex.Scene._repr_html_ = _scene_repr_html

globals().update(_functions)
__all__ = ["Color", "show", *_functions]
