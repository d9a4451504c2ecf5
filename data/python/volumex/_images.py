"""Turns what show() is given into the volumes of a scene."""

from __future__ import annotations

import os
from typing import Any, Dict, List, NamedTuple, Optional

from gi.repository import Volumex

from volumex import _lazy


class Layout(NamedTuple):
    """What the caller says of an array's axes and voxels."""

    spacing: Any = None
    matrix: Any = None
    channel_axis: Optional[int] = None
    time_axis: Optional[int] = None


def is_path(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def grid_of(volume: Volumex.Volume) -> Optional[Volumex.Buffer]:
    """Its values, or else its labels."""
    buffers = (volume.get_typical_buffer(), volume.get_labels())
    return next((each for each in buffers if each is not None and not each.is_empty()), None)


def _add_array(scene: Volumex.Scene, value: Any, layout: Layout) -> List[Volumex.Volume]:
    from gi.overrides import _volumex_images

    image = _volumex_images.unpack(value)
    voxels, channel_axis, time_axis = image.voxels, layout.channel_axis, layout.time_axis
    has_long_voxels = voxels.ndim == 4 + image.has_time and voxels.shape[-1] > 4
    if image.matrix is not None:
        time_axis = 0 if image.has_time else None
        channel_axis = -1 if has_long_voxels else None
    elif has_long_voxels and channel_axis is None and time_axis is None:
        time_axis = 0
    spacing, matrix = _volumex_images.choose_place(image, layout.spacing, layout.matrix)
    volumes = scene.add_numpy(voxels, spacing, matrix, channel_axis=channel_axis,
                              time_axis=time_axis)
    if layout.matrix is None and not image.oriented and time_axis is None:
        for volume in volumes:
            volume.props.buffer.props.oriented = False
    return volumes


def replace_geometry(buffer: Optional[Volumex.Buffer], layout: Layout) -> None:
    if buffer is not None and (layout.spacing is not None or layout.matrix is not None):
        from gi.overrides import _volumex_numpy
        _volumex_numpy.place(buffer, layout.spacing, layout.matrix)


def add_image(scene: Volumex.Scene, image: Any, layout: Layout,
              reading: Dict[str, Any]) -> List[Volumex.Volume]:
    """`reading` has properties of a StudyReader, for a file."""
    if reading and not is_path(image):
        raise TypeError(f"{', '.join(reading)} can be given only with the name of a file")
    if is_path(image):
        volumes = scene.open(os.path.expanduser(image), **reading)
    elif isinstance(image, Volumex.Volume):
        volumes = [image]
    elif isinstance(image, Volumex.Buffer):
        volumes = [Volumex.Volume(buffer=image)]
    elif isinstance(image, Volumex.Sequence):
        volumes = [Volumex.Volume(sequence=image)]
    elif isinstance(image, Volumex.VolumeSource):
        image.load(None)
        volumes = [Volumex.Volume(source=image)]
    elif _lazy.is_lazy(image, (layout.channel_axis, layout.time_axis) != (None, None)):
        return _lazy.add_array(scene, image, layout._asdict())
    else:
        return _add_array(scene, image, layout)

    if layout.channel_axis is not None or layout.time_axis is not None:
        raise TypeError("channel_axis and time_axis can be given only with an array")
    for volume in volumes:
        if volume.get_sequence() and (layout.spacing is not None or layout.matrix is not None):
            raise ValueError("this time series keeps its own spacing and matrix")
        if volume.props.source and (layout.spacing is not None or layout.matrix is not None):
            raise ValueError("a source keeps its own spacing and matrix")
        replace_geometry(volume.get_buffer(), layout)
        replace_geometry(volume.get_labels(), layout)
        scene.add_volume(volume)
    return volumes


def to_buffer(value: Any, role: str, image: Any, grid: Optional[Volumex.Buffer]) -> Volumex.Buffer:
    """A bare array lies on the `grid` of the `image`, and is indexed as that is."""
    if isinstance(value, Volumex.Buffer):
        return value
    from gi.overrides import _volumex_images

    own = _volumex_images.unpack(value)
    if own.matrix is None and grid is not None:
        shape, given = _volumex_images.shape_of(grid), own.voxels.shape
        if _volumex_images.is_nibabel(image) and given == shape[::-1]:
            own = own._replace(voxels=own.voxels.T)
        elif given[:3] != shape:
            hint = "; give array.T" if given == shape[::-1] else ""
            raise ValueError(f"the shape of the {role} is {given}, but the image's [z, y, x] is "
                             f"{shape}{hint}")
    return _volumex_images.make_buffer(own, grid)


def is_bare_array(value: Any) -> bool:
    return hasattr(value, "__array__") and not isinstance(value, Volumex.Buffer)
