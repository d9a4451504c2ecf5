"""Writes large OME-Zarr stores with zarr-python, and times Volumex on them beside it."""

import argparse
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import zarr

CHUNK = 64
BALL_RADIUS = 300
DENSE_SHAPE = (256, 1024, 1024)  # z, y, x: 512 MiB
DENSE_BUDGET = 128
DEFAULT_BUDGET = 640
ROUNDS = 11

Field = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]


def cells(z: np.ndarray, y: np.ndarray, x: np.ndarray) -> np.ndarray:
    """A foam from 0 to 1, with structure at three scales."""
    return sum(share * (np.sin(x / size) * np.cos(y / size) + np.sin(y / size) * np.cos(z / size)
                        + np.sin(z / size) * np.cos(x / size) + 1.5) / 3
               for size, share in [(47, 0.6), (11, 0.3), (2.3, 0.1)])


def write_store(path: Path, shape: tuple[int, ...], dtype: str, field: Field,
                low: list[int], high: list[int]) -> None:
    """Halves the levels down to one chunk. Only the box from low to high is written."""
    if (path / "zarr.json").exists() and "ome" in zarr.open_group(path).attrs:
        return
    group = zarr.create_group(path, overwrite=True)
    datasets = []
    for level in range(int(np.log2(max(shape) // CHUNK)) + 1):
        side = 2**level
        array = group.create_array(str(level), shape=[n // side for n in shape], dtype=dtype,
                                   chunks=[CHUNK] * 3, dimension_names=["z", "y", "x"])
        first, end = [n // side for n in low], [-(-n // side) for n in high]
        for z in range(first[0] // CHUNK * CHUNK, end[0], CHUNK):
            box = (slice(max(z, first[0]), min(z + CHUNK, end[0])), slice(first[1], end[1]),
                   slice(first[2], end[2]))
            centres = [(side * (axis + 0.5) - 0.5).astype(np.float32) for axis in np.ogrid[box]]
            array[box] = field(*centres).astype(dtype)
        datasets.append({"path": str(level), "coordinateTransformations": [
            {"type": "scale", "scale": [side] * 3},
            {"type": "translation", "translation": [(side - 1) / 2] * 3}]})
    axes = [{"name": name, "type": "space", "unit": "micrometer"} for name in "zyx"]
    group.attrs["ome"] = {"version": "0.5", "multiscales": [{"axes": axes, "datasets": datasets}]}


def write_sparse(path: Path, side: int) -> list[int]:
    """A ball of foam in an empty cube. Returns a voxel on its front, as x, y, z."""
    centre = side * 5 // 8

    def ball(z: np.ndarray, y: np.ndarray, x: np.ndarray) -> np.ndarray:
        inside = (x - centre)**2 + (y - centre)**2 + (z - centre)**2 < BALL_RADIUS**2
        return 255 * cells(z, y, x) * inside

    write_store(path, (side,) * 3, "uint8", ball, [centre - BALL_RADIUS] * 3,
                [centre + BALL_RADIUS] * 3)
    return [centre, centre + BALL_RADIUS - 20, centre]


def write_dense(path: Path) -> None:
    random = np.random.default_rng(21)

    def foam(z: np.ndarray, y: np.ndarray, x: np.ndarray) -> np.ndarray:
        values = 4000 * cells(z, y, x)
        return values + random.integers(0, 32, values.shape, np.uint8)

    write_store(path, DENSE_SHAPE, "uint16", foam, [0] * 3, list(DENSE_SHAPE))


def explore(programs: Path, store: Path, budget: int, point: list[int], zooms: list[int]) -> None:
    print(f"\n{store.name}, with a budget of {budget} MiB", flush=True)
    subprocess.run(["xvfb-run", "-a", "-s", "-screen 0 1920x1080x24", programs / "bench-explore",
                    store, *map(str, [budget, *point, *zooms])], check=True)


def time_zarr(store: Path, axis: int, index: int) -> float:
    array = zarr.open_group(store, mode="r")["0"]
    began = time.perf_counter()
    array[(slice(None),) * axis + (index,)]
    return 1000 * (time.perf_counter() - began)


def compare_slices(programs: Path, store: Path) -> None:
    print(f"\nA slice of {store.name} at full resolution, in ms; zarr-python is {zarr.__version__}")
    for axis, name in enumerate(["axial", "coronal", "sagittal"]):
        height, width = (n for a, n in enumerate(DENSE_SHAPE) if a != axis)
        middle = [100 if a == axis else (n - 1) / 2 for a, n in enumerate(DENSE_SHAPE)]
        command = [programs / "bench-store-slice", store,
                   *map(str, [DENSE_BUDGET, axis, width, height, *reversed(middle)])]
        rounds = [(float(subprocess.check_output(command)), time_zarr(store, axis, 100))
                  for _ in range(ROUNDS)]
        ours, theirs = map(min, zip(*rounds))
        print(f"{name:9} {width}×{height}: Volumex {ours:.0f}, zarr-python {theirs:.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--folder", type=Path, help="where the stores are kept; 700 MB")
    parser.add_argument("--parts", default="sparse,dense,slices",
                        help="which of these to time (default: %(default)s)")
    options = parser.parse_args()
    programs = options.build / "tests/bench/streaming"
    folder = options.folder or programs / "stores"
    parts = options.parts.split(",")

    for side in (16384, 2048):
        store = folder / f"sparse-{side}.ome.zarr"
        point = write_sparse(store, side)
        if "sparse" in parts:
            explore(programs, store, DEFAULT_BUDGET, point, [1, side // 512, side // 64])
    store = folder / "dense.ome.zarr"
    write_dense(store)
    if "dense" in parts:
        explore(programs, store, DENSE_BUDGET, [512, 512, 128], [1, 4, 16])
    if "slices" in parts:
        compare_slices(programs, store)


if __name__ == "__main__":
    main()
