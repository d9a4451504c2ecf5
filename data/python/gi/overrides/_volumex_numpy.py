"""Copies between buffers and numpy arrays.

PyGObject moves only `bytes` quickly, and copies them on the way. Going piece by piece keeps those
copies in the cache, and needs no memory beyond the array and the buffer.
"""

import contextlib
import itertools
import numbers
from typing import Any, Dict, Iterator, List, Optional, Sequence, Tuple

import numpy as np
from gi.module import get_introspection_module
from gi.repository import GLib

PIECE_BYTES = 1 << 18
TILE_SIDE = 104  # Not a power of two, whose strides would all fall in the same few cache sets.

_core = get_introspection_module("Volumex")


@contextlib.contextmanager
def value_errors() -> Iterator[None]:
    """Raise the library's refusal of a value as Python's ValueError."""
    try:
        yield
    except GLib.Error as error:
        raise ValueError(error.message) from None


def _stored_type(array: np.ndarray) -> np.dtype:
    kind, size = array.dtype.kind, array.dtype.itemsize
    if kind == "b":
        return np.dtype("uint8")
    if kind == "f":
        return np.dtype("float32")
    if kind not in "iu":
        raise TypeError(f"a buffer holds integers or real numbers, not {array.dtype}")
    if size <= 4:
        return array.dtype.newbyteorder("=")
    low, high = int(array.min()), int(array.max())
    for name in ("int32", "uint32") if kind == "i" else ("uint32",):
        if np.iinfo(name).min <= low and high <= np.iinfo(name).max:
            return np.dtype(name)
    raise ValueError(f"no 32-bit integer type holds values from {low} to {high}; "
                     "use astype('float32') if they may be rounded")


def _as_volume(array: Any) -> np.ndarray:
    """Return a view indexed [z, y, x, component]."""
    volume = np.asarray(array)
    if volume.ndim not in (3, 4):
        hint = "; for one slice give array[None]" if volume.ndim == 2 else ""
        raise ValueError("the array must be indexed [z, y, x] or [z, y, x, component], "
                         f"but its shape is {volume.shape}{hint}")
    if volume.size == 0:
        raise ValueError(f"an array of shape {volume.shape} has no voxels")
    if volume.ndim == 4 and volume.shape[3] > 4:
        raise ValueError(f"a voxel has 1 to 4 components, but the shape is {volume.shape}; "
                         "for channels or a time series, use Scene.add_numpy() with an axis")
    return volume if volume.ndim == 4 else volume[..., None]


def _pieces(volume: np.ndarray, in_rows: bool) -> Iterator[Tuple[Tuple[int, ...], np.ndarray]]:
    """Yield the corner (z, y, x) and the values of each piece: runs of whole rows, or cubes."""
    depth, height, width, components = volume.shape
    rows = max(1, PIECE_BYTES // (width * components * volume.itemsize))
    steps = (max(1, rows // height), rows, width) if in_rows else (TILE_SIDE,) * 3
    for corner in itertools.product(*map(range, (0, 0, 0), (depth, height, width), steps)):
        piece = volume[tuple(slice(start, start + step) for start, step in zip(corner, steps))]
        # Read in the array's own order first, so that transposing happens in the cache.
        yield corner, piece if in_rows else piece.copy(order="K")


def to_matrix(numbers: Sequence[float]) -> np.ndarray:
    """It is read-only, since a change to the copy would silently change nothing else."""
    matrix = np.array(numbers, float).reshape(4, 4)
    matrix.flags.writeable = False
    return matrix


def set_matrix(owner: Any, matrix: Any) -> None:
    if np.shape(matrix) not in ((4, 4), (16,)):
        raise ValueError(f"the matrix must be 4×4, but its shape is {np.shape(matrix)}")
    with value_errors():
        owner.set_matrix(np.asarray(matrix, float).ravel().tolist())


def check_place(spacing: Any, matrix: Any) -> None:
    if spacing is not None and matrix is not None:
        raise ValueError("give spacing or matrix, not both: a matrix holds the spacing")
    if np.shape(spacing) not in ((), (3,)):
        raise ValueError(f"spacing is x, y, z in mm, not {spacing!r}")


def place(buffer: Any, spacing: Optional[Sequence[float]], matrix: Any) -> None:
    check_place(spacing, matrix)
    if matrix is not None:
        set_matrix(buffer, matrix)
    elif spacing is not None:
        with value_errors():
            buffer.set_spacing(*np.broadcast_to(np.asarray(spacing, float), 3).tolist())


def from_numpy(array: Any, spacing: Optional[Sequence[float]], matrix: Any) -> Any:
    volume = _as_volume(array)
    dtype = _stored_type(volume)
    element_type = getattr(_core.ElementType, dtype.name.upper())
    depth, height, width, components = volume.shape
    buffer = _core.Buffer.new_sized(element_type, width, height, depth, components)
    place(buffer, spacing, matrix)

    strides = [abs(stride) for stride, size in zip(volume.strides[:3], volume.shape) if size > 1]
    for (z, y, x), piece in _pieces(volume, in_rows=not strides or strides[-1] == min(strides)):
        try:
            with np.errstate(over="raise", under="ignore", invalid="ignore"):
                values = piece.astype(dtype, order="C", copy=False)
        except FloatingPointError:
            raise ValueError("the array has values too large for float32") from None
        part = _core.Buffer.new_from_bytes(GLib.Bytes.new(values.tobytes()), element_type,
                                           *piece.shape[2::-1], components)
        buffer.edit(part, x, y, z)
    return buffer


def to_numpy(buffer: Any, stored: bool) -> np.ndarray:
    dtype = np.dtype(buffer.get_element_type().value_nick)
    scale, offset = buffer.get_value_scale(), buffer.get_value_offset()
    rescale = not stored and (scale, offset) != (1, 0)
    shape = (buffer.get_size_z(), buffer.get_size_y(), buffer.get_size_x(), buffer.get_components())
    array = np.empty(shape, np.promote_types(dtype, "float32") if rescale else dtype)

    data, flat, step = buffer.get_bytes(), array.reshape(-1), PIECE_BYTES // dtype.itemsize
    for start in range(0, flat.size, step):
        target = flat[start:start + step]
        piece = GLib.Bytes.new_from_bytes(data, start * dtype.itemsize,
                                          target.size * dtype.itemsize)
        values = np.frombuffer(piece.get_data(), dtype)
        target[:] = values.astype(float) * scale + offset if rescale else values
    return array[..., 0] if shape[3] == 1 else array


def _take_axis(array: np.ndarray, axis: int, name: str) -> np.ndarray:
    """Return a view with the axis in front."""
    if not -array.ndim <= axis < array.ndim:
        raise ValueError(f"{name} is {axis}, but the array's shape is {array.shape}")
    if array.ndim < 4 or array.size == 0:
        raise ValueError(f"the array must have voxels, indexed [z, y, x] besides its {name}, "
                         f"but its shape is {array.shape}")
    return np.moveaxis(array, axis, 0)


def sequence_from_numpy(array: Any, spacing: Optional[Sequence[float]], matrix: Any,
                        time_axis: int) -> Any:
    frames = _take_axis(np.asarray(array), time_axis, "time_axis")
    return _core.Sequence.new_from_buffers([from_numpy(frame, spacing, matrix) for frame in frames])


def sequence_to_numpy(sequence: Any, stored: bool) -> np.ndarray:
    return np.stack([to_numpy(sequence.read_frame(frame), stored)
                     for frame in range(sequence.get_frames())])


def volume_from_numpy(array: Any, spacing: Optional[Sequence[float]], matrix: Any,
                      time_axis: Optional[int], labels: Any, properties: Dict[str, Any]) -> Any:
    if time_axis is None:
        values = {"buffer": from_numpy(array, spacing, matrix)}
    else:
        values = {"sequence": sequence_from_numpy(array, spacing, matrix, time_axis)}
    is_array = hasattr(labels, "__array__") or isinstance(labels, (list, tuple))
    if is_array and not isinstance(labels, _core.Buffer):
        labels = from_numpy(labels, spacing, matrix)
    return _core.Volume(**values, labels=labels, **properties)


def channel_properties(properties: Dict[str, Any], channel: int, count: int) -> Dict[str, Any]:
    """Return a channel's own name and colour, and its share of the caller's `properties`.

    A list has a value for each channel, unless it is the numbers of one colour.
    """
    own = {"name": f"Channel {channel}", "color": _core.get_channel_color(channel, count)}
    for name, value in properties.items():
        is_list = isinstance(value, (list, tuple, np.ndarray)) and not (
            name == "color" and all(isinstance(item, numbers.Real) for item in value))
        if is_list and len(value) != count:
            raise ValueError(f"{name} has {len(value)} values, but there are {count} channels")
        own[name] = value[channel] if is_list else value
    return own


def add_volumes(scene: Any, volumes: List[Any], are_channels: bool) -> List[Any]:
    """Channels are to add up, which they do not in the composite blend mode."""
    if are_channels and scene.props.blend_mode == _core.BlendMode.COMPOSITE:
        scene.props.blend_mode = _core.BlendMode.MAXIMUM
    for volume in volumes:
        scene.add_volume(volume)
    return volumes


def add_to_scene(scene: Any, array: Any, spacing: Optional[Sequence[float]], matrix: Any,
                 channel_axis: Optional[int], time_axis: Optional[int], labels: Any,
                 properties: Dict[str, Any]) -> List[Any]:
    if channel_axis is None:
        volumes = [volume_from_numpy(array, spacing, matrix, time_axis, labels, properties)]
    else:
        array = np.asarray(array)
        channels = _take_axis(array, channel_axis, "channel_axis")
        if time_axis is not None:
            _take_axis(array, time_axis, "time_axis")
            time, channel = time_axis % int(array.ndim), channel_axis % int(array.ndim)
            if time == channel:
                raise ValueError("channel_axis and time_axis are the same axis")
            time_axis = time - (time > channel)
        volumes = [volume_from_numpy(values, spacing, matrix, time_axis, None if index else labels,
                                     channel_properties(properties, index, len(channels)))
                   for index, values in enumerate(channels)]
    return add_volumes(scene, volumes, are_channels=channel_axis is not None)
