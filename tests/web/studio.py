"""Small scenes, and a page in which the renderer draws them with no element around it."""

import itertools

import gi
import numpy as np
from chromium import Page, decode_png

gi.require_version("Volumex", "1.0")
from gi.repository import Volumex  # noqa: E402

SIDE = 128
RED, GREEN, BLUE, OPACITY, GRADIENT_OPACITY = range(5)


def psnr(picture, expected):
    error = np.mean((picture.astype(float) - expected) ** 2 @ [1, 1, 1, 1]) / 3  # Alpha counts too.
    return 10 * np.log10(255 ** 2 / max(error, 1e-6))


def on_cpu(scene, width=SIDE, height=SIDE):
    return Volumex.Renderer(scene=scene, backend="cpu").render(width, height).to_numpy()[0]


def blobs(shape=(40, 44, 36), seed=1):
    """Smooth lumps from 0 to 1, some of which the sides of the grid cut through."""
    random = np.random.default_rng(seed)
    places = np.stack(np.meshgrid(*(np.linspace(0, 1, n) for n in shape), indexing="ij"), -1)
    field = sum(np.exp(-((places - centre) ** 2).sum(-1) / width ** 2) for centre, width in
                zip(random.uniform(0.15, 0.85, (9, 3)), random.uniform(0.1, 0.24, 9)))
    return (field / field.max()).astype(np.float32)


def add_volume(scene, array, points=None, spacing=(2, 2, 2.5), matrix=None, **properties):
    """`points` are rows of a value, red, green, blue and opacity; without them it is automatic."""
    placing = {"matrix": matrix} if matrix is not None else {"spacing": spacing}
    volume = Volumex.Volume(buffer=Volumex.Buffer.from_numpy(array, **placing), **properties)
    for point in points or []:
        volume.props.transfer_function.add_point(Volumex.DEFAULT_ROW, *point)
    scene.add_volume(volume)
    return volume


def ramp(low=0.0, high=255.0, opacity=0.5):
    stops = [(0.15, 0.9, 0.3, 0.2, 0), (0.35, 1, 0.8, 0.4, opacity / 3),
             (0.9, 0.4, 0.8, 1, opacity)]
    return [(low + share * (high - low), *color) for share, *color in stops]


def new_scene(**properties):
    scene = Volumex.Scene(**{"background_color": "#182028", **properties})
    scene.props.camera.set_properties(azimuth=35, elevation=20, zoom=1.4)
    return scene


def lumps(opacity=0.5, **properties):
    scene = new_scene(**properties)
    add_volume(scene, (255 * blobs()).astype(np.uint8), ramp(opacity=opacity))
    return scene


class Studio:
    """A tab that has the script. Each scene is exported beside it, and loaded as `scene`."""

    def __init__(self, browser, folder, before_load=None):
        self.page, self.folder, self.numbers = Page(browser), folder, itertools.count()
        self.export(lumps(), "script")
        (folder / "studio.html").write_text('<script src="script_files/volumex.js"></script>')
        if before_load:
            self.page.before_load(before_load)
        self.page.open(folder / "studio.html")

    def export(self, scene, name):
        Volumex.WebPage(scene=scene, separate_data=True, still_width=8, still_height=8).save(
            self.folder / f"{name}.html", None)

    def load(self, scene):
        name = f"scene{next(self.numbers)}"
        self.export(scene, name)
        self.page.evaluate(
            f'var scene = await Volumex._internal.loadDocument("{name}_files/scene.js"); 0')

    def capture(self, snapshot="scene", width=SIDE, height=SIDE):
        return decode_png(self.page.evaluate(
            f"(await Volumex._internal.capture({snapshot}, {width}, {height})).toDataURL()"))

    def draw(self, scene):
        self.load(scene)
        return self.capture()

    def close(self):
        self.page.close()
        assert self.page.errors == []
