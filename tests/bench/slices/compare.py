"""Oblique slices and slabs of a CT beside vtkImageReslice, and scrolling four linked views.

Both draw the same pixels with the linear filter, through the soft-tissue window, to RGBA. VTK has
two ways to colour a slice, and the faster one counts. A figure is the median frame after the first.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import nibabel
import numpy as np

SIZE = 1024
VIEW_HEIGHT = 280  # mm, which the CT fills
WINDOW, LEVEL = 400, 40
CASES = {"slice": (0, 40), "20 mm slab": (20, 8)}  # the thickness in mm, and the frames


def oblique_axes() -> Any:
    """Return the cursor's x, y and z as rows: turned by 35° about an axis near no voxel's."""
    axis = np.array([1, 0.7, 0.3]) / np.linalg.norm([1, 0.7, 0.3])
    cross, angle = np.cross(axis, np.eye(3)), np.radians(35)
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


def make_vtk_pipeline(voxels: Any, thickness: int, threads: int, at_once: bool) -> tuple[Any, Any]:
    import vtk
    from vtk.util import numpy_support

    image, pixel = vtk.vtkImageData(), VIEW_HEIGHT / SIZE
    image.SetDimensions(*voxels.shape[::-1])
    image.SetOrigin(*[(1 - side) / 2 for side in voxels.shape[::-1]])
    image.GetPointData().SetScalars(numpy_support.numpy_to_vtk(voxels.ravel()))
    if at_once:
        table = vtk.vtkScalarsToColors()
        table.SetRange(LEVEL - WINDOW / 2, LEVEL + WINDOW / 2)
        reslice = last = vtk.vtkImageResliceToColors()
        reslice.SetLookupTable(table)
    else:
        reslice, last = vtk.vtkImageReslice(), vtk.vtkImageMapToWindowLevelColors()
        reslice.SetBackgroundLevel(-1024)
        last.SetInputConnection(reslice.GetOutputPort())
        last.SetWindow(WINDOW)
        last.SetLevel(LEVEL)
    last.SetOutputFormatToRGBA()
    reslice.SetInputData(image)
    reslice.SetInterpolationModeToLinear()
    reslice.SetResliceAxesDirectionCosines(*(oblique_axes() * [[-1], [-1], [1]]).ravel())
    reslice.SetOutputExtent(0, SIZE - 1, 0, SIZE - 1, 0, 0)
    reslice.SetOutputSpacing(pixel, pixel, 1)
    reslice.SetOutputOrigin(pixel * (1 - SIZE) / 2, pixel * (1 - SIZE) / 2, 0)
    reslice.SetSlabNumberOfSlices(thickness + 1)
    reslice.SetSlabModeToMax()
    vtk.vtkSMPTools.Initialize(threads)
    for stage in (reslice, last):
        stage.SetNumberOfThreads(threads)
    return reslice, last


def run_vtk(voxels: Any, thickness: int, frames: int, threads: int, at_once: bool) -> Any:
    from vtk.util import numpy_support

    reslice, last = make_vtk_pipeline(voxels, thickness, threads, at_once)
    result: dict[str, Any] = {"frames_ms": [], "cpu_ms": []}
    for frame in range(frames):
        began, cpu_began = time.perf_counter(), time.process_time()
        reslice.SetResliceAxesOrigin(*(frame * oblique_axes()[2]))
        last.Update()
        result["frames_ms"].append(1000 * (time.perf_counter() - began))
        result["cpu_ms"].append(1000 * (time.process_time() - cpu_began))
        if frame == 0:
            pixels = numpy_support.vtk_to_numpy(last.GetOutput().GetPointData().GetScalars())
            result["picture"] = pixels.copy()
    return result


def run_ours(options: argparse.Namespace, level: str, thickness: int, frames: int) -> Any:
    out = Path(options.ct + "-slice.rgba")
    output = subprocess.check_output(
        [options.build / "tests/bench/slices/bench-reslice", f"--volume={options.ct}.nii",
         f"--size={SIZE}", f"--view-height={VIEW_HEIGHT}", f"--thickness={thickness}",
         f"--frames={frames}", "--axes=" + " ".join(map(str, oblique_axes().ravel())),
         f"--out={out}"],
        env={**os.environ, "VOLUMEX_THREADS": str(options.threads), "VOLUMEX_SIMD": level})
    return {**json.loads(output), "picture": np.fromfile(out, "u1").reshape(-1, 4)}


def median(result: Any, key: str) -> float:
    return float(statistics.median(result[key][1:]))


def compare(options: argparse.Namespace) -> None:
    voxels, flags = np.load(options.ct + ".npy"), Path("/proc/cpuinfo").read_text().split()
    levels = [level for level, flag in (("avx512", "avx512vbmi"), ("avx2", "avx2"),
                                        ("baseline", "processor")) if flag in flags]
    print(f"{'':<12}{'':<26}{'Frame, ms':>10}{'CPU, ms':>10}{'× VTK':>8}{'Mean difference':>17}")
    for case, (thickness, frames) in CASES.items():
        peers = {name: run_vtk(voxels, thickness, frames, options.threads, at_once)
                 for name, at_once in (("vtkImageReslice + window", False),
                                       ("vtkImageResliceToColors", True))}
        best = min(peers.values(), key=lambda result: median(result, "frames_ms"))
        ours = {level: run_ours(options, level, thickness, frames) for level in levels}
        for name, result in {**peers, **ours}.items():
            ratio = median(best, "frames_ms") / median(result, "frames_ms")
            difference = np.abs(result["picture"][:, 0] - best["picture"][:, 0].astype(int)).mean()
            print(f"{case:<12}{name:<26}{median(result, 'frames_ms'):>10.1f}"
                  f"{median(result, 'cpu_ms'):>10.1f}{ratio:>8.2f}{difference:>17.2f}", flush=True)


def scroll(options: argparse.Namespace) -> None:
    """The labels are the CT's fat, soft tissue and bone, which have more outline than organs do."""
    path = Path(options.ct + "-tissues.nii")
    if not path.exists():
        image = nibabel.load(options.ct + ".nii")
        tissues = np.digitize(np.asanyarray(image.dataobj), [-400, -30, 200]).astype("u1")
        nibabel.save(nibabel.Nifti1Image(tissues, image.affine), path)
    subprocess.run(["xvfb-run", "-a", "-s", "-screen 0 1920x1080x24",
                    options.build / "tests/bench/slices/bench-scroll", options.ct + ".nii", path],
                   env={**os.environ, "VOLUMEX_THREADS": str(options.threads)}, check=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("ct", help="the CT as bench.py prepares it, less its suffix")
    parser.add_argument("--threads", type=int,
                        default=int(os.environ.get("VOLUMEX_THREADS", os.cpu_count() or 1)))
    parser.add_argument("--only", choices=["compare", "scroll"])
    options = parser.parse_args()
    for part in (compare, scroll):
        if options.only in (None, part.__name__):
            part(options)
            sys.stdout.flush()


if __name__ == "__main__":
    main()
