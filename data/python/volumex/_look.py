"""How show() lights a scene and turns it. The library's own defaults are plainer."""

from __future__ import annotations

from typing import Any, Dict, List

from gi.repository import Volumex

from volumex._images import grid_of

STUDIO: Dict[str, Any] = {
    "mode": "specular", "show_boundary_box": False, "smooth_labels": True,
    "background_color": "#12141a", "fog_color": "#12141a",
    "ambient_color": "#484850", "diffuse_color": "#e0dcd4", "specular_color": "#303030",
    "shininess": 40, "light_azimuth": -20, "light_elevation": 25,
}
SEE_THROUGH = 0.35  # how opaque the tissue around labels stays
SLAB = 0.15  # a slab is less thick than this share of its width
FACING = ("left", "anterior", "inferior")  # as the slices across x, y and z are seen


def reveal_labels(volume: Volumex.Volume, thin_out: bool) -> None:
    """Colour every label. With `thin_out`, the tissue around them becomes translucent."""
    volume.set_properties(color_all_labels=True, surroundings=SEE_THROUGH if thin_out else 1)


def choose_view(scene: Volumex.Scene, volumes: List[Volumex.Volume]) -> None:
    """Choose the mode, the planes and the side to look from.

    A microscope's stack is seen as through the microscope, and a slab face on. Anything else is
    seen from the front left, which shows more of a body than a square view does.
    """
    first, camera, bounds = volumes[0], scene.get_camera(), scene.get_bounds()
    sides = [high - low for low, high in zip(bounds, bounds[3:])]
    grid = grid_of(first)
    is_oriented = grid is not None and grid.get_oriented()
    is_channel, is_slab = first.props.color.alpha > 0, min(sides) < SLAB * max(sides)

    if grid is not None and grid is not first.get_labels() and grid.get_components() >= 3:
        scene.props.mode = "direct"
    if is_slab or not is_oriented:
        scene.get_cursor().align(first)
    if is_channel:
        camera.props.projection = "parallel"
    if is_channel or is_slab:
        axis = 2 if is_channel else sides.index(min(sides))
        camera.look_from(FACING[axis])
        camera.props.roll = 180 if axis == 2 and not is_oriented else 0
    else:
        camera.set_properties(azimuth=-55, elevation=40 if sides[2] < 0.4 * max(sides) else 12)
