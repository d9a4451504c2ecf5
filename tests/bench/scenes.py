"""The benchmark's scenes and volumes, and what the peers' programs share."""

import json
import math
import sys
import time
from dataclasses import dataclass, replace
from typing import Any, Callable

import numpy as np

Point = tuple[float, float, float, float, float]  # value, red, green, blue, opacity for each mm
Vector = tuple[float, float, float]

FRAMES = 12
FIRST_AZIMUTH = 10
ELEVATION = 20
FIELD_OF_VIEW = 30

SURFACE: list[Point] = [
    (0, 0, 0, 0, 0), (40, 0.8, 0.5, 0.4, 0), (80, 1, 0.85, 0.7, 0.6), (255, 1, 1, 1, 0.9)]
HAZE: list[Point] = [
    (0, 0, 0, 0, 0), (20, 0.2, 0.3, 0.8, 0), (100, 1, 0.7, 0.4, 0.02), (255, 1, 1, 1, 0.06)]
BONE: list[Point] = [
    (-1300, 0, 0, 0, 0), (150, 0.7, 0.25, 0.2, 0), (400, 0.95, 0.88, 0.75, 0.6),
    (3400, 1, 1, 1, 0.9)]
SOFT: list[Point] = [
    (-1300, 0, 0, 0, 0), (-300, 0.6, 0.4, 0.25, 0), (-50, 0.8, 0.55, 0.35, 0.003),
    (80, 0.8, 0.2, 0.15, 0.012), (400, 1, 0.95, 0.85, 0.3), (3400, 1, 1, 1, 0.5)]
GREY: list[Point] = [
    (-1300, 0, 0, 0, 1), (-200, 0, 0, 0, 1), (1200, 1, 1, 1, 1), (3400, 1, 1, 1, 1)]
BAND: list[Point] = [
    (0, 0, 0, 0, 0), (78, 0.2, 0.5, 0.9, 0), (90, 0.9, 0.8, 0.5, 0.04), (102, 1, 0.4, 0.2, 0),
    (255, 1, 1, 1, 0)]
CORTEX: list[Point] = [
    (0, 0, 0, 0, 0), (45, 0.7, 0.4, 0.35, 0), (85, 0.9, 0.7, 0.6, 0.08), (115, 1, 1, 0.9, 0.5),
    (400, 1, 1, 1, 0.5)]
HEAT: list[Point] = [
    (0, 0.8, 0.1, 0, 0), (2, 0.8, 0.1, 0, 0), (4, 1, 0.5, 0, 0.03), (10, 1, 1, 0.7, 0.3)]
PET_SPACING = 4
SHADOWS = "illumination=shadows light-azimuth=-35 light-elevation=40"


@dataclass(frozen=True)
class Scene:
    volume: str
    points: list[Point]
    view_height: float
    lit: bool = False
    perspective: bool = False
    maximum: bool = False
    size: int = 512
    extra: str = ""  # "labels", "clip" or "shadows", which the peers do not draw, or "pet"
    plain: str = ""  # the same scene without it

    def words(self) -> str:
        """Return the properties, as scene_set() reads them."""
        return " ".join([
            f"mode={'specular' if self.lit else 'classified'}",
            f"blend-mode={'maximum' if self.maximum else 'composite'}",
            f"projection={'perspective' if self.perspective else 'parallel'}",
            f"view-height={self.view_height} field-of-view={FIELD_OF_VIEW}",
            f"azimuth={FIRST_AZIMUTH} elevation={ELEVATION}",
            *([SHADOWS] if self.extra == "shadows" else []),
        ])

    def distance(self) -> float:
        if not self.perspective:
            return 2000
        return self.view_height / 2 / math.tan(math.radians(FIELD_OF_VIEW / 2))


SCENES = {
    "mr-surface": Scene("mr", SURFACE, 240),
    "mr-surface-lit": Scene("mr", SURFACE, 240, lit=True),
    "mr-haze": Scene("mr", HAZE, 240),
    "mr-haze-lit": Scene("mr", HAZE, 260, lit=True, perspective=True),
    "ct-bone-lit": Scene("ct", BONE, 480, lit=True, perspective=True, size=1024),
    "ct-soft": Scene("ct", SOFT, 480, perspective=True),
    "ct-mip": Scene("ct", GREY, 480, maximum=True),
    "brain-band": Scene("fine", BAND, 420, size=600),
    "brain-float-lit": Scene("float", CORTEX, 190, lit=True, perspective=True, size=700),
}
SCENES.update({
    f"{name}-{extra}": replace(SCENES[name], extra=extra, plain=name)
    for name in ("mr-surface-lit", "mr-haze") for extra in ("labels", "clip")
})
SCENES.update({
    f"{name}-pet": replace(SCENES[name], extra="pet", plain=name)
    for name in ("ct-bone-lit", "ct-soft")
})
SCENES.update({
    f"{name}-shadows": replace(SCENES[name], extra="shadows", plain=name)
    for name in ("mr-surface-lit", "mr-haze-lit", "ct-bone-lit", "brain-float-lit")
})

# For path tracing. The lights are a uniform grey environment and a white key light.
PATH_SCENES = {
    "mr-fog": Scene("mr", HAZE, 260, perspective=True, size=128),
    "ct-bone": Scene("ct", BONE, 480, perspective=True, size=128),
    "ct-soft": Scene("ct", SOFT, 480, perspective=True, size=128),
}
AMBIENT, LIGHT_AZIMUTH, LIGHT_ELEVATION = 0.6, -40, 35
PATH_COUNTS = [1, 2, 4, 8, 16, 32, 64]
CONVERGED = 256


def psnr(a: Any, b: Any) -> float:
    error = np.mean((a[..., :3].astype(float) - b[..., :3]) ** 2)
    return float(10 * np.log10(255 ** 2 / max(error, 1e-5)))


def toward_eye(frame: int) -> Vector:
    a, e = math.radians(FIRST_AZIMUTH + 360 * frame / FRAMES), math.radians(ELEVATION)
    return math.cos(e) * math.sin(a), math.cos(e) * math.cos(a), math.sin(e)


def resample(voxels: Any, spacing: Any) -> Any:
    """Interpolate linearly to voxels of 1 mm."""
    out = voxels.astype("f4")
    for axis, side in enumerate(spacing):
        last = out.shape[axis] - 1
        places = np.minimum(np.arange(int(last * side + 1.001)) / side, last)
        below = places.astype(int)
        share = (places - below).astype("f4").reshape([-1 if a == axis else 1 for a in range(3)])
        low = out.take(below, axis)
        out = low + (out.take(np.minimum(below + 1, last), axis) - low) * share
    return out


def prepare(source: str, dtype: str, stem: str) -> None:
    """Write STEM.nii and STEM.npy: 1 mm voxels in RAS order around the origin, and padded, since
    renderers differ in where a volume ends. Finer voxels are kept, and the scan is enlarged."""
    import nibabel

    image = nibabel.as_closest_canonical(nibabel.load(source))
    spacing = np.array(image.header.get_zooms()[:3])
    voxels = resample(np.asanyarray(image.dataobj), spacing / min(*spacing, 1))
    voxels = voxels if dtype == "f4" else np.rint(voxels)
    voxels = np.pad(voxels, 2, constant_values=voxels.min()).astype(dtype)
    matrix = np.eye(4)
    matrix[:3, 3] = (1 - np.array(voxels.shape)) / 2
    nibabel.save(nibabel.Nifti1Image(voxels, matrix), stem + ".nii")
    np.save(stem + ".npy", np.ascontiguousarray(voxels.T))


def prepare_pet(ct_stem: str, stem: str) -> None:
    """Compute a PET of the prepared CT: a noisy body of 1, a liver of 3, and a dozen hot spots."""
    import nibabel

    body = np.load(ct_stem + ".npy")[::PET_SPACING, ::PET_SPACING, ::PET_SPACING].T > -200
    random = np.random.default_rng(1)
    places = np.indices(body.shape).transpose(1, 2, 3, 0) * PET_SPACING
    inside = places[body]

    def ball(centre: Any, radius: float) -> Any:
        return np.exp(-(np.linalg.norm(places - centre, axis=-1) / radius) ** 4)

    uptake = 1 + 2 * ball(inside.mean(axis=0) + (50, 0, 70), 75)
    for centre in random.choice(inside, 12):
        uptake += random.uniform(4, 9) * ball(centre, random.uniform(8, 25))
    voxels = (body * uptake * random.normal(1, 0.12, body.shape)).astype("f4")
    matrix = np.diag([PET_SPACING] * 3 + [1.0])
    matrix[:3, 3] = PET_SPACING * (1 - np.array(voxels.shape)) / 2
    nibabel.save(nibabel.Nifti1Image(voxels, matrix), stem + ".nii")
    np.save(stem + ".npy", np.ascontiguousarray(voxels.T))


def run_peer(start: Callable[[Scene, Any, int], Callable[[Vector], Any]]) -> None:
    """Be a peer's program: SCENE VOLUME.npy THREADS PICTURE, printing the frames' times as JSON.

    start() returns a function that draws the view from a direction, as RGB with the top row first.
    """
    name, volume, threads, out = sys.argv[-4:]
    voxels = np.load(volume)
    times, cpu_times = [], []
    began, cpu_began = time.perf_counter(), time.process_time()
    draw = start(SCENES[name], voxels, int(threads))
    for frame in range(FRAMES):
        picture = draw(toward_eye(frame))
        times.append(1000 * (time.perf_counter() - began))
        cpu_times.append(1000 * (time.process_time() - cpu_began))
        if frame == 0:
            np.dstack([picture, np.full(picture.shape[:2], 255)]).astype("u1").tofile(out)
        began, cpu_began = time.perf_counter(), time.process_time()
    print(json.dumps({"frames_ms": times, "cpu_ms": cpu_times}))
