"""Arrays, and the images of nibabel and SimpleITK, as Volumex has them.

Images are known by their methods, so neither library is imported unless the caller has done so.
"""

from typing import Any, NamedTuple, Optional, Tuple

import numpy as np
from gi.overrides import _volumex_numpy

LPS_TO_RAS = np.diag([-1.0, -1.0, 1.0, 1.0])
MM_PER_UNIT = {"meter": 1000.0, "micron": 0.001}
GEOMETRY = ("oriented", "units", "domain", "opacity_unit", "dpi")


class Image(NamedTuple):
    voxels: np.ndarray  # [z, y, x], perhaps with time ahead and components after
    matrix: Optional[np.ndarray] = None  # to RAS mm; None for a bare array
    has_time: bool = False
    oriented: bool = False


def is_nibabel(value: Any) -> bool:
    return hasattr(value, "dataobj") and hasattr(value, "affine")


def is_simpleitk(value: Any) -> bool:
    return hasattr(value, "GetDirection") and hasattr(value, "GetPixelID")


def _unpack_nibabel(image: Any) -> Image:
    """nibabel indexes [x, y, z, t, component], and has colours as records."""
    voxels, header = np.asanyarray(image.dataobj), image.header
    if voxels.ndim > 5:
        raise ValueError(f"an image of shape {voxels.shape} has too many axes")
    voxels = voxels.reshape(voxels.shape + (1,) * (5 - voxels.ndim), order="A")
    if voxels.dtype.names:
        voxels = np.concatenate([voxels[name] for name in voxels.dtype.names], axis=4)
    voxels = voxels.transpose(3, 2, 1, 0, 4)

    matrix = np.array(header.get_best_affine() if image.affine is None else image.affine, float)
    oriented = image.affine is not None
    if hasattr(header, "get_xyzt_units"):
        matrix[:3] *= MM_PER_UNIT.get(header.get_xyzt_units()[0], 1.0)
        oriented = bool(header["sform_code"] or header["qform_code"])
    if voxels.shape[4] == 1:
        voxels = voxels[..., 0]
    return Image(voxels if len(voxels) > 1 else voxels[0], matrix, len(voxels) > 1, oriented)


def _unpack_simpleitk(image: Any) -> Image:
    """SimpleITK's arrays are indexed as ours are, but its world is LPS."""
    import SimpleITK

    axes = image.GetDimension()
    if axes > 4:
        raise ValueError(f"an image of size {image.GetSize()} has too many axes")
    voxels, known = SimpleITK.GetArrayFromImage(image), min(axes, 3)
    steps = np.reshape(image.GetDirection(), (axes, axes)) * image.GetSpacing()
    matrix = np.eye(4)
    matrix[:known, :known] = steps[:known, :known]
    matrix[:known, 3] = image.GetOrigin()[:known]
    return Image(voxels[None] if axes == 2 else voxels, LPS_TO_RAS @ matrix, axes == 4, axes > 2)


def unpack(value: Any) -> Image:
    if is_nibabel(value):
        return _unpack_nibabel(value)
    if is_simpleitk(value):
        return _unpack_simpleitk(value)
    voxels = np.asarray(value)
    if voxels.dtype.kind in "OSU":
        raise TypeError(f"a {type(value).__name__} is not an array of numbers or an image")
    return Image(voxels[None] if voxels.ndim == 2 else voxels)


def choose_place(image: Image, spacing: Any, matrix: Any) -> Tuple[Any, Any]:
    """Return the spacing and the matrix to use. With a new spacing, an image keeps its axes."""
    if image.matrix is None or matrix is not None:
        return spacing, matrix
    probe = _volumex_numpy.from_numpy([[[0]]], None, image.matrix)
    _volumex_numpy.place(probe, spacing, None)
    return None, probe.get_matrix()


def shape_of(buffer: Any) -> tuple:
    return (buffer.get_size_z(), buffer.get_size_y(), buffer.get_size_x())


def copy_place(source: Any, target: Any) -> None:
    target.set_matrix(source.get_matrix())
    target.props.oriented = source.get_oriented()


def make_buffer(image: Image, like: Any = None) -> Any:
    """A bare array takes the place of the buffer `like`, if it has that one's shape."""
    if image.has_time:
        raise ValueError("the image is a time series, and a buffer holds one frame; "
                         "give it to Scene.add_numpy() or show()")
    buffer = _volumex_numpy.from_numpy(image.voxels, None, image.matrix)
    buffer.props.oriented = image.oriented
    if image.matrix is None and like is not None and shape_of(like) == shape_of(buffer):
        copy_place(like, buffer)
    return buffer


def is_picture(buffer: Any) -> bool:
    return (buffer.get_size_z() == 1 and buffer.get_components() >= 3
            and buffer.get_element_type().value_nick in ("uint8", "uint16"))


def to_argument(name: str, value: Any, like: Any = None) -> Any:
    """Make a buffer for the argument or the property of that name."""
    image = unpack(value)
    if name in ("vertices", "faces", "colors") and np.ndim(value) == 2:
        image = Image(image.voxels[None])  # a row for each, whose columns are components
    elif name == "picture" and np.ndim(value) == 3:
        image = Image(image.voxels[None])
    return make_buffer(image, like)


def _fits(voxels: np.ndarray, buffer: Any) -> bool:
    """Whether the buffer's own element type can hold the values exactly."""
    stored = np.dtype(buffer.get_element_type().value_nick)
    if (buffer.get_value_scale(), buffer.get_value_offset()) != (1, 0):
        return False
    if stored.kind == "f" or voxels.dtype.kind == "f":
        return stored.kind == voxels.dtype.kind
    return bool(np.iinfo(stored).min <= int(voxels.min())
                and int(voxels.max()) <= np.iinfo(stored).max)


def set_voxels(buffer: Any, array: Any) -> None:
    voxels = np.asarray(array)
    if voxels.ndim == 2 or (voxels.ndim == 3 and is_picture(buffer)):
        voxels = voxels[None]
    if not buffer.is_empty() and voxels.shape[:3] != shape_of(buffer):
        raise ValueError(f"the array's shape is {np.shape(array)}, but the buffer's [z, y, x] "
                         f"is {shape_of(buffer)}")
    new = _volumex_numpy.from_numpy(voxels, None, None)
    if (not buffer.is_empty() and new.get_components() == buffer.get_components()
            and _fits(voxels, buffer)):
        buffer.edit(new, 0, 0, 0)
        return
    new.set_matrix(buffer.get_matrix())
    new.set_properties(**{name: getattr(buffer.props, name) for name in GEOMETRY})
    buffer.take_contents(new)
