"""For show(): arrays that are not in memory become sources."""

from __future__ import annotations

from typing import Any, Dict, List, Optional

from gi.repository import Volumex

SMALL_MEMMAP = 256 << 20  # bytes; such a one is simply copied


def _levels(value: Any) -> List[Any]:
    return list(value) if isinstance(value, (list, tuple)) else [value]


def is_lazy(value: Any, has_axes: bool = False) -> bool:
    """Whether it is a pyramid, or an array of single values in 3D that numpy does not hold."""
    import numpy as np
    from volumex._arrays import is_array

    levels = _levels(value)
    if not levels or not all(is_array(each) and isinstance(each.dtype, np.dtype)
                             for each in levels):
        return False
    shape = levels[0].shape
    if len(shape) < 3 or len(shape) == 4 and shape[3] <= 4 and not has_axes:
        return False
    if len(levels) > 1:
        return bool(levels[1].shape != shape)
    if isinstance(levels[0], np.memmap):
        return levels[0].nbytes > SMALL_MEMMAP
    return not isinstance(levels[0], np.ndarray)


def _load(array: Any, **options: Any) -> Volumex.VolumeSource:
    source = Volumex.VolumeSource.from_array(array, **options)
    source.load(None)
    return source


def add_array(scene: Volumex.Scene, array: Any, layout: Dict[str, Any]) -> List[Volumex.Volume]:
    """Add a volume for each channel. `layout` has the arguments of from_array()."""
    from gi.overrides._volumex_numpy import add_volumes, channel_properties

    shape, channel_axis = _levels(array)[0].shape, layout["channel_axis"]
    if len(shape) == 4 and channel_axis is None and layout["time_axis"] is None:
        layout = {**layout, "time_axis": 0}
    volumes = [Volumex.Volume(source=_load(array, **layout))]  # This checks the axes.
    if channel_axis is not None:
        volumes += [Volumex.Volume(source=_load(array, **layout, channel=channel))
                    for channel in range(1, shape[channel_axis])]
        for channel, volume in enumerate(volumes):
            volume.set_properties(**channel_properties({}, channel, len(volumes)))
    return add_volumes(scene, volumes, are_channels=channel_axis is not None)


def on_grid(array: Any, role: str, grid: Optional[Volumex.VolumeSource],
            **options: Any) -> Volumex.VolumeSource:
    """Make a source of an array that has the shape and the place of the source `grid`."""
    if grid is not None:
        given, shape = tuple(_levels(array)[0].shape), tuple(grid.get_level_size(0))[::-1]
        if given != shape:
            raise ValueError(f"the shape of the {role} is {given}, but the image's [z, y, x] is "
                             f"{shape}")
        options.update(spacing=None, matrix=grid.get_level_matrix(0), oriented=grid.props.oriented)
    return _load(array, name=f"the {role}", **options)


def share_budget(scene: Volumex.Scene, mebibytes: Optional[int]) -> None:
    """Scale the budgets of all the scene's sources until they add up to `mebibytes`.

    They keep their proportions, since a reader knows best how to divide its own store's.
    """
    sources = [source for volume in scene.list_volumes()
               for source in (volume.props.source, volume.props.label_source) if source is not None]
    if mebibytes is None:
        mebibytes = Volumex.VolumeSource.find_property("memory-budget").default_value
    total = sum(source.props.memory_budget for source in sources)
    for source in sources:
        source.props.memory_budget = max(mebibytes * source.props.memory_budget // total, 1)
