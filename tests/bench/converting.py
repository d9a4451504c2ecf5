"""Times `volumex convert` to OME-Zarr, and takes the peak of its memory.

    meson devenv -C build /usr/bin/python3 $PWD/tests/bench/converting.py

It needs 4 GB in $TMPDIR.
"""
import gzip
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import nibabel
import numpy as np
import tifffile

Size = tuple[int, int, int]


def slices(size: Size) -> Iterator[np.ndarray]:
    """Waves with four bits of noise, which compress to about a half, as a camera's pictures do."""
    x, y = np.ogrid[:size[1], :size[0]]
    waves = (1000 + 900 * np.sin(x / 50) * np.cos(y / 70)).astype("uint16")
    generator = np.random.default_rng(1)
    for z in range(size[2]):
        yield waves + np.uint16(z) + generator.integers(16, size=waves.shape, dtype="uint16")


def write(path: Path, size: Size) -> None:
    if path.suffix == ".tif":
        tifffile.imwrite(path, slices(size), shape=size[::-1], dtype="uint16", bigtiff=True)
        return
    header = nibabel.Nifti1Header()
    header.set_data_shape(size)
    header.set_data_dtype("uint16")
    with gzip.open(path, "wb", 1) if path.suffix == ".gz" else path.open("wb") as file:
        header.write_to(file)
        for picture in slices(size):
            file.write(picture.tobytes())


def convert(path: Path, store: Path) -> tuple[float, float]:
    """Seconds and megabytes. The kernel's own peak would count this process, ahead of the exec."""
    start, peak = time.monotonic(), 0
    with subprocess.Popen([os.environ["VOLUMEX_CLI"], "convert", path, store]) as process:
        while process.poll() is None:
            status = Path(f"/proc/{process.pid}/status").read_text().partition("VmHWM:")[2]
            peak = int(status.split()[0]) if status else peak
            time.sleep(0.01)
    assert process.returncode == 0
    return time.monotonic() - start, peak * 1024 / 1e6


def main() -> None:
    print("| File | Voxels | GB | Seconds | Peak, MB |\n|---|---|--:|--:|--:|")
    for name, size in [("a.nii", (1024, 1024, 1024)), ("a.nii.gz", (1024, 1024, 256)),
                       ("a.tif", (4096, 4096, 64))]:
        folder = Path(tempfile.mkdtemp())
        try:
            write(folder / name, size)
            seconds, peak = convert(folder / name, folder / "a.ome.zarr")
        finally:
            shutil.rmtree(folder)
        print(f"| {name[1:]} | {'×'.join(map(str, size))} | {2 * np.prod(size) / 1e9:.1f} "
              f"| {seconds:.1f} | {peak:.0f} |", flush=True)


if __name__ == "__main__":
    main()
