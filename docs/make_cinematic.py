"""Remake the path-traced pictures: demo/run --python docs/make_cinematic.py STENT [NAME...]

STENT is the CT angiogram that gallery.md names, in any format that Volumex reads. The script needs
SciPy, and the pictures in the manual were denoised by Open Image Denoise.
"""

import sys
from typing import Any, Sequence

import numpy as np
from make_gallery import FINE_BRAIN, IMAGES, Points, Volumex, look, render, save
from scipy import ndimage

BACKDROP = "#080a0f"
PATHS = 48

BONE: Points = [(85, "#d9c3a0", 0), (115, "#eadcc0", 0.9), (700, "#f4ecd8", 0.99)]
BLOOD: Points = [(128, "#9c1410", 0), (165, "#b01c16", 0.9), (330, "#c02a20", 0.99)]
WIRE: Points = [(450, "#d4dce4", 0), (560, "#e4eaf0", 0.999)]
CORTEX: Points = [(48, "#a85850", 0), (64, "#c88c80", 0.8), (86, "#c08c7c", 0.97),
                  (99, "#d0b09c", 0.99), (110, "#e4d8c4", 0.99)]
# Some slices of the angiogram, and in each the row that parts the aorta from the spine.
SPINE_SLICES = [40, 60, 90, 160, 185, 205, 220, 235, 255]
SPINE_FRONT = [128, 90, 77, 80, 86, 92, 99, 104, 108]


def stage(view: Sequence[float], at: Sequence[float], **settings: Any) -> Any:
    """An empty scene; `view` is the azimuth, the elevation and the mm seen."""
    camera = Volumex.Camera(azimuth=view[0], elevation=view[1], view_height=view[2],
                            field_of_view=24)
    camera.set_target(*at)
    made = Volumex.Scene(camera=camera, illumination="path-traced", pixel_samples=PATHS,
                         background_color=BACKDROP, show_boundary_box=False, light_azimuth=-20,
                         light_elevation=20)
    made.set_properties(**settings)
    return made


def add(made: Any, values: np.ndarray, points: Points, **settings: Any) -> None:
    volume = Volumex.Volume.from_numpy(values.astype("float32"), **settings)
    look(points, volume.props.transfer_function)
    made.add_volume(volume)


def large_parts(mask: np.ndarray, least_voxels: int) -> np.ndarray:
    parts = ndimage.label(mask)[0]
    return mask & (np.bincount(parts.ravel()) >= least_voxels)[parts]


def within(mask: np.ndarray, reach: int) -> np.ndarray:
    """1 in the mask and near it, fading to 0 beyond."""
    return ndimage.gaussian_filter(ndimage.binary_dilation(mask, iterations=reach) * 1.0, 0.7)


def stent_graft(path: str, view: Sequence[float] = (200, 6, 244)) -> Any:
    """The wires, the blood and the bone are told apart by their values and their places."""
    reader = Volumex.VolumeReader(path=path)
    reader.load()
    scan = reader.props.buffer.to_numpy().astype("float32")
    smooth = ndimage.gaussian_filter(scan, 0.9)
    z, y, x = np.indices(scan.shape, sparse=True)
    behind = y > np.interp(z, SPINE_SLICES, SPINE_FRONT) + ((x - 52) / 9) ** 2
    behind |= (y > 116) & (z > 35)  # the sacrum
    kidneys = (z > 135) & (y > 76) & (abs(x - 52) > 38)
    smooth *= ~kidneys
    spine = large_parts((smooth > 105) & behind, 2000)
    vessels = within(large_parts((smooth > 135) & ~behind, 20000), 2) * ~behind
    wires = (scan > 520) & (vessels > 0.5)

    made = stage(view, (64, 64, 128))
    add(made, vessels * smooth * (1 - within(wires, 1)), BLOOD)
    add(made, ndimage.zoom(within(wires, 2) * scan, 2, grid_mode=True, mode="nearest"), WIRE,
        matrix=np.array([[2, 0, 0, -1], [0, 2, 0, -1], [0, 0, 2, -1], [0, 0, 0, 4]]) / 4)
    add(made, within(spine, 1) * ndimage.gaussian_filter(scan, 1.1), BONE)
    return made


def brain(view: Sequence[float] = (58, 20, 176), **settings: Any) -> Any:
    """With a corner cut out, which shows the grey and the white matter."""
    made = stage(view, (0, -17, 10), **settings)
    # The template was cut out by a hard mask, whose steps would show.
    add(made, ndimage.gaussian_filter(FINE_BRAIN.to_numpy().astype("float32"), 1.1), CORTEX,
        matrix=FINE_BRAIN.get_matrix())
    corner = Volumex.Clip.new_box(58, 48, 58, 100, 100, 100)
    corner.set_invert(True)
    made.add_clip(corner)
    return made


def picture(name: str) -> np.ndarray:
    if name == "cinematic":
        return np.hstack([render(brain(light_azimuth=-6, light_elevation=4), 1000, 800),
                          render(stent_graft(sys.argv[1]), 600, 800)])

    illumination = name.removeprefix("light-")
    return render(brain((58, 20, 200), illumination=illumination, mode="specular",
                        specular_color="0.15", shininess=40, ambient_color="0.3",
                        light_azimuth=-36, light_elevation=16, exposure=0.5,
                        pixel_samples=PATHS if illumination == "path-traced" else 8), 480, 420)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    for name in sys.argv[2:] or ["cinematic", "light-local", "light-shadows", "light-path-traced"]:
        save(picture(name), IMAGES / f"{name}.jpg")
        print(IMAGES / f"{name}.jpg")
