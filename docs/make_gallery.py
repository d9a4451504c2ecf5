"""Remake the pictures of gallery.md: demo/run --python docs/make_gallery.py [NAME...]"""

import sys
from pathlib import Path
from typing import Any, Callable, Dict, Iterable, Sequence, Tuple

import gi
import numpy as np

gi.require_versions({"GdkPixbuf": "2.0", "Volumex": "1.0"})
from gi.repository import GdkPixbuf, GLib, Volumex

TEMPLATES = Path("/usr/share/mricron/templates")
IMAGES = Path(__file__).parent / "images"
NIGHT = "#0d131c"
ROW = Volumex.DEFAULT_ROW
Points = Sequence[Tuple[float, str, float]]  # value, colour, opacity for each mm

TISSUE: Points = [(24, "#e6b9a0", 0), (38, "#e6b9a0", 0.9), (48, "#d6a48c", 1), (64, "#94473e", 1),
                  (86, "#cf8f7e", 1), (112, "#f4e6d2", 1), (200, "#f2cf8e", 1)]
CORTEX: Points = [(62, "#d98b7a", 0), (76, "#f0b8a2", 0.9), (110, "#fff0e0", 1)]
GLASS: Points = [(18, "#5aa9ff", 0), (32, "#9fd0ff", 0.07), (46, "#5aa9ff", 0)]
MIST: Points = [(10, "#5aa9ff", 0), (35, "#b5dcff", 0.11), (58, "#5aa9ff", 0)]
HAZE: Points = [(40, "#1646b8", 0), (85, "#2b8fe0", 0.012), (103, "#ff7a3c", 0.02),
                (114, "#fff0c0", 0.09)]
MAXIMUM: Points = [(20, NIGHT, 1), (70, "#33307a", 1), (108, "#e2604f", 1), (170, "#fff3c4", 1)]
AVERAGE: Points = [(4, NIGHT, 1), (45, "#2f5f8c", 1), (75, "#a9d3ee", 1), (100, "white", 1)]
REGIONS = range(1, 117)
PALETTE = ["#ff6f61", "#ffc857", "#4fc9b0", "#6aa5ff", "#c792ea", "#ff9f5a", "#a5d86e", "#ff8fb8",
           "#56cfe8", "#f5e6c8", "#8f8cff"]


def load(name: str) -> Any:
    reader = Volumex.VolumeReader(path=TEMPLATES / f"{name}.nii.gz")
    reader.load()
    return reader.props.buffer


HEAD, ATLAS, BRAIN, FINE_BRAIN = map(load, ["ch2", "aal", "ch2bet", "ch2better"])


def look(points: Points, function: Any = None, row: int = ROW) -> Any:
    function = function or Volumex.TransferFunction()
    for value, color, opacity in points:
        function.add_point(row, value, *tuple(Volumex.Color(color))[:3], opacity)
    function.set_opacity_unit(row, 1)
    return function


def scene(buffer: Any, function: Any, *clips: Any, at: Sequence[float] = (0, -17, 8),
          view: Sequence[float] = (40, 18, 235), **settings: Any) -> Any:
    """A scene in the gallery's light; `view` is the azimuth, the elevation and the mm seen."""
    camera = Volumex.Camera(azimuth=view[0], elevation=view[1], view_height=view[2],
                            field_of_view=22)
    camera.set_target(*at)
    made = Volumex.Scene(
        buffer=buffer, transfer_function=function, camera=camera, mode="specular", step=0.4,
        background_color=NIGHT, show_boundary_box=False, ambient_color=(0.26, 0.27, 0.33),
        diffuse_color=(0.88, 0.85, 0.78), specular_color="0.2", shininess=36, light_azimuth=-28,
        light_elevation=30, pixel_samples=8, pixel_filter="mitchell", smooth_labels=True)
    made.set_properties(**settings)
    for clip in clips:
        made.add_clip(clip)
    return made


def with_regions(function: Any, points: Points = CORTEX, labels: Iterable[int] = REGIONS) -> Any:
    """Give regions the opacity of `points` and a colour each, alike on the left and the right."""
    for label in labels:
        color = PALETTE[(label - 1) // 2 % len(PALETTE)]
        look([(value, color, opacity) for value, _, opacity in points], function, label)
    return function


def soften(volume: np.ndarray, rounds: int) -> np.ndarray:
    for axis in (0, 1, 2) * rounds:
        volume = (np.roll(volume, 1, axis) + 2 * volume + np.roll(volume, -1, axis)) / 4
    return volume


def brain_labels() -> Any:
    """The atlas, grown to cover the whole brain, so that no fold is left without a colour."""
    labels, inside = ATLAS.to_numpy(), soften((BRAIN.to_numpy() > 0).astype("float32"), 2) > 0.1
    for axis, shift in [(axis, shift) for axis in (0, 1, 2) for shift in (1, -1)] * 3:
        labels = np.where(labels == 0, np.roll(labels, shift, axis), labels)
    return Volumex.Buffer.from_numpy(labels * inside, matrix=ATLAS.get_matrix())


def tube(profile: Sequence[Tuple[float, float]], sides: int, **settings: Any) -> Any:
    """A surface of revolution about z, from (radius, z) in mm."""
    angles = np.arange(sides) * 2 * np.pi / sides
    vertices = np.array([(r * np.cos(a), r * np.sin(a), z) for r, z in profile for a in angles])
    here = np.arange(len(vertices) - sides)
    beside = here - here % sides + (here + 1) % sides
    faces = np.c_[here, beside, beside + sides, here, beside + sides, here + sides].reshape(-1, 3)
    surface = Volumex.Surface.new(Volumex.Buffer.from_numpy(vertices[None, None]),
                                  Volumex.Buffer.from_numpy(faces.astype("uint32")[None, None]))
    surface.set_properties(**settings)
    return surface


def glass(**settings: Any) -> Any:
    return scene(HEAD, with_regions(look(GLASS)), labels=brain_labels(), depth_shading=0.75,
                 ambient_color=(0.36, 0.36, 0.42), **{"view": (68, 8, 245), **settings})


def cut(clip: Any, view: Sequence[float] = (36, 24, 222)) -> Any:
    clip.set_invert(True)
    return scene(HEAD, look(TISSUE), clip, view=view, at=(0, -8, 30), depth_shading=0.55,
                 light_azimuth=-6, light_elevation=14, ambient_color=(0.26, 0.26, 0.3),
                 specular_color="0.06", filter="cubic")


def cortex(points: Points = CORTEX, **settings: Any) -> Any:
    return scene(FINE_BRAIN, look(points), **{"view": (75, 20, 198), **settings})


def projected(blend_mode: str, points: Points, *clips: Any) -> Any:
    made = scene(HEAD, look(points), *clips, blend_mode=blend_mode, mode="classified",
                 view=(90, 0, 226), at=(0, -17, 42))
    made.get_camera().props.projection = "parallel"
    return made


def deep_regions() -> Any:
    function = with_regions(look([]), [(0, "", 1)], [37, 38, *range(71, 79)])
    made = scene(None, function, labels=ATLAS, view=(35, 24, 112), at=(0, -6, -2),
                 depth_shading=0.5)
    for name, (x, y, z) in [("Caudate", (-14, 20, 8)), ("Thalamus", (-4, -24, 22)),
                            ("Putamen", (28, 4, 3)), ("Hippocampus", (30, -14, -32))]:
        made.add_marker(Volumex.Marker(text=name, position_x=x, position_y=y, position_z=z,
                                       on_top=True, size=17, color="white"))
    return made


def implants() -> Any:
    made = scene(BRAIN, look(MIST), view=(40, 12, 205), at=(0, -17, 16))
    ball = [(14 * np.sin(a), -14 * np.cos(a)) for a in np.linspace(0, np.pi, 9)]
    needle = [(0, 0), (1.6, 5), (1.6, 84), (4.5, 84), (4.5, 100), (0, 100)]
    for side, style in [(1, "solid"), (-1, "hidden-line")]:
        made.add_surface(tube(needle, 24, color="#ffcf5c", position_x=30 * side, position_y=-5,
                              up_x=0.3 * side, up_y=0.25, up_z=1))
        made.add_surface(tube(ball, 16, color="#ff6f61", style=style, position_x=30 * side,
                              position_y=-5, opacity=0.6 if style == "solid" else 1))
    return made


def terrain() -> Any:
    heights = soften(FINE_BRAIN.to_numpy()[158:183].astype("float32"), 2)[12:13] * 0.1
    land = Volumex.Surface.new_terrain(Volumex.Buffer.from_numpy(heights, spacing=(0.5, 0.5, 1)))
    land.props.color = "#dcb98f"
    made = scene(None, None, view=(20, 48, 228), at=(75, 92, 0), specular_color="0.05")
    made.add_surface(land)
    return made


BOX = (60, 50, 76, 110, 140, 120)
GREY = [(value, "0.85", opacity) for value, _, opacity in CORTEX]
PICTURES: Dict[str, Callable[[], Any]] = {
    "classified": lambda: scene(BRAIN, look(HAZE), mode="classified", view=(75, 20, 198)),
    "specular": lambda: cortex(specular_color="0.4", shininess=60),
    "maximum": lambda: projected("maximum", MAXIMUM, Volumex.Clip.new_box(0, 0, 0, 12, 300, 300)),
    "average": lambda: projected("average", AVERAGE),
    "cut-box": lambda: cut(Volumex.Clip.new_box(*BOX)),
    "cut-sphere": lambda: cut(Volumex.Clip.new_sphere(45, 25, 62, 62)),
    "cut-plane": lambda: cut(Volumex.Clip.new_plane(0, 0.25, 1, -18), (25, 36, 240)),
    "labels": glass,
    "labels-alone": lambda: scene(None, with_regions(look([]), [(0, "", 1)]), labels=ATLAS,
                                  view=(75, 20, 198), depth_shading=0.6),
    "markers": deep_regions,
    "depth-shading": lambda: cortex(depth_shading=0.85, ambient_color=(0.34, 0.33, 0.38)),
    "cel": lambda: cortex(render_style="cel", cel_levels=3, mode="diffuse", light_azimuth=-40,
                          background_color="#f4efe6", outline_color="#3a1f1f"),
    "fog": lambda: cortex(fog="linear", fog_color="#c4d3e2", background_color="#c4d3e2",
                          fog_start=55, fog_end=150, view=(15, 25, 190), depth_shading=0.7),
    "stereo": lambda: cortex(GREY, stereo="anaglyph", depth_shading=0.6),
    "surfaces": implants,
    "terrain": terrain,
}


def render(made: Any, width: int, height: int) -> np.ndarray:
    return Volumex.Renderer(scene=made).render(width, height).to_numpy()[0, ..., :3]


def banner() -> np.ndarray:
    return np.hstack([render(cut(Volumex.Clip.new_box(*BOX), (36, 24, 236)), 540, 560),
                      render(glass(view=(68, 8, 212)), 600, 560),
                      render(cortex(view=(-20, 38, 212), depth_shading=0.85,
                                    ambient_color=(0.34, 0.33, 0.38)), 460, 560)])


def figure() -> np.ndarray:
    made = scene(HEAD, look(TISSUE), Volumex.Clip.new_from_string("plane:0,-1,0,-19"),
                 view=(42, 22, 262), at=(0, -12, 14), show_axial_plane=True,
                 show_coronal_plane=True)
    made.get_camera().props.projection = "parallel"
    made.get_cursor().set_position(0, -18, 12)
    made.list_volumes()[0].props.name = "T1"
    made.add_measurement(Volumex.Measurement.new_distance(-58, 22, 12, 58, 22, 12))
    renderer = Volumex.Renderer(scene=made)
    renderer.props.figure.set_properties(show_color_bar=True, show_scale_bar=True,
                                         show_orientation=True, title="Colin 27")
    return renderer.render(720, 540).to_numpy()[0, ..., :3]


def volumes() -> np.ndarray:
    """A made-up signed map of a few regions, on voxels of 3 mm, with the looks left to Volumex."""
    regions = ATLAS.to_numpy()[::3, ::3, ::3]
    values = soften(9.0 * np.isin(regions, [1, 57, 98]) - 8.0 * np.isin(regions, [35, 36, 66]), 2)
    matrix = np.reshape(ATLAS.get_matrix(), (4, 4)) @ np.diag([3, 3, 3, 1])
    pictures = []
    for anatomy, role in (HEAD, "matter"), (BRAIN, "tint"):
        made = scene(anatomy, None, view=(-70, 18, 235 if anatomy is HEAD else 195))
        made.add_volume(Volumex.Volume.from_numpy(values, matrix=matrix, role=role))
        pictures.append(render(made, 460, 420))
    return np.hstack(pictures)


def save(picture: np.ndarray, path: Path) -> None:
    """Write a JPEG of about half the size that Buffer.save() would give."""
    height, width, _ = picture.shape
    pixbuf = GdkPixbuf.Pixbuf.new_from_bytes(GLib.Bytes.new(picture.tobytes()),
                                             GdkPixbuf.Colorspace.RGB, False, 8, width, height,
                                             3 * width)
    pixbuf.savev(str(path), "jpeg", ["quality"], ["86"])


if __name__ == "__main__":
    WHOLE = {"head": banner, "figure": figure, "volumes": volumes}
    for name in sys.argv[1:] or [*WHOLE, *PICTURES]:
        picture = WHOLE[name]() if name in WHOLE else render(PICTURES[name](), 420, 420)
        save(picture, IMAGES / f"{name}.jpg")
        print(IMAGES / f"{name}.jpg")
