"""Path tracing beside OSPRay's: the time to 30 dB against each one's own converged picture.

Both get the same voxels, transfer function, camera, lights and threads, and neither denoises.
"""

import argparse
import json
import math
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import numpy as np

from scenes import (AMBIENT, CONVERGED, LIGHT_AZIMUTH, LIGHT_ELEVATION, PATH_COUNTS, PATH_SCENES,
                    Scene, psnr)

HERE = Path(__file__).resolve().parent
GOAL = 30  # dB
LIKE_OSPRAY = ("illumination=path-traced mode=diffuse denoise=0 environment=uniform "
               "tone-mapping=none shadow-softness=0 "
               f"ambient-color={AMBIENT} light-azimuth={LIGHT_AZIMUTH} "
               f"light-elevation={LIGHT_ELEVATION}")


@dataclass
class Run:
    paths: float  # to the goal, as are the times
    ms: float
    cpu_ms: float
    converged: Any


def without_edges(stem: str) -> str:
    """Make a copy with one voxel far above the rest. No gradient is then strong against the range,
    so all matter scatters by the phase function, as it does in OSPRay."""
    import nibabel

    voxels = np.load(stem + ".npy").astype("i2")
    voxels[0, 0, 0] = 32000
    np.save(stem + "-fog.npy", voxels)
    nibabel.save(nibabel.Nifti1Image(voxels.T, nibabel.load(stem + ".nii").affine),
                 stem + "-fog.nii")
    return stem + "-fog"


def refine(command: list[Any], out: str, size: int, counts: list[int]) -> list[tuple[Any, Any]]:
    """Return the times and the picture at each count of paths."""
    lines = subprocess.run([*command, *map(str, counts)], capture_output=True, text=True,
                           check=True).stdout.splitlines()
    return [(json.loads(line), np.fromfile(f"{out}-{count}", "u1").reshape(size, size, 4))
            for line, count in zip(lines, counts)]


def time_to_goal(command: list[Any], out: str, size: int) -> Run:
    """The converged picture holds the paths of the others, and that hides a known share of their
    error. Times and errors are interpolated as powers of the count."""
    steps = refine(command, out, size, [*PATH_COUNTS, CONVERGED])
    converged = steps.pop()[1]
    decibels = [psnr(picture, converged) + 10 * math.log10(1 - count / CONVERGED)
                for (_, picture), count in zip(steps, PATH_COUNTS)]
    beyond = 10 ** (max(GOAL - decibels[-1], 0) / 10)

    def at_goal(values: list[float]) -> float:
        return float(np.exp(np.interp(GOAL, decibels, np.log(values))) * beyond)

    return Run(at_goal(list(PATH_COUNTS)), at_goal([times["ms"] for times, _ in steps]),
               at_goal([times["cpu_ms"] for times, _ in steps]), converged)


def our_command(build: Path, scene: Scene, stem: str, size: int, words: str, out: str) -> list[Any]:
    points = ",".join(str(number) for point in scene.points for number in point)
    return [build / "tests/bench/bench-paths", f"--volume={stem}.nii", f"--size={size}",
            f"--set={scene.words()} {words}", f"--points={points}", f"--out={out}"]


def compare(options: argparse.Namespace, name: str) -> None:
    scene = PATH_SCENES[name]
    stem = without_edges(options.mr) if scene.volume == "mr" else options.ct
    out = f"{stem}-{name}"
    commands: dict[str, Optional[list[Any]]] = {
        "volumex": our_command(options.build, scene, stem, scene.size, LIKE_OSPRAY,
                               f"{out}-volumex"),
        "ospray": options.ospray and [
            sys.executable, HERE / "peer_ospray_paths.py", f"{options.ospray}/lib/libospray.so.3",
            name, stem + ".npy", str(options.threads), f"{out}-ospray"],
    }
    runs = {who: time_to_goal(command, f"{out}-{who}", scene.size)
            for who, command in commands.items() if command}
    for who, run in runs.items():
        print(f"{name:<10}{who:<9}{run.paths:6.1f} paths {run.ms:8.0f} ms {run.cpu_ms:8.0f} ms of "
              f"CPU, mean level {run.converged[..., :3].mean():.1f}", flush=True)
    if "ospray" in runs:
        ours, theirs = runs["volumex"], runs["ospray"]
        print(f"{name:<10}{theirs.ms / ours.ms:.1f} times as fast, "
              f"{theirs.cpu_ms / ours.cpu_ms:.1f} by CPU time; the converged pictures agree to "
              f"{psnr(ours.converged, theirs.converged):.1f} dB", flush=True)


def show_ct(options: argparse.Namespace, name: str) -> None:
    """The default light, with no denoiser."""
    out = f"{options.ct}-{name}-studio"
    command = our_command(options.build, PATH_SCENES[name], options.ct, 512,
                          "illumination=path-traced mode=auto denoise=0", out)
    counts = [16, 32, 64]
    *steps, (_, converged) = refine(command, out, 512, [*counts, 128])
    for count, (times, picture) in zip(counts, steps):
        decibels = psnr(picture, converged) + 10 * math.log10(1 - count / 128)
        print(f"{name} at 512² in the studio: {count} paths in {times['ms']:.0f} ms, after "
              f"{times['preparing_ms']:.0f} ms to prepare; {decibels:.1f} dB", flush=True)
    print(name, subprocess.check_output([*command, "--cancel"], text=True), end="", flush=True)


def main() -> None:
    parts = [*PATH_SCENES, "studio-ct-bone", "studio-ct-soft"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("mr", help="a prepared volume, less its suffix")
    parser.add_argument("ct", help="likewise")
    parser.add_argument("--threads", type=int, required=True, help="as in VOLUMEX_THREADS")
    parser.add_argument("--ospray", metavar="PREFIX")
    parser.add_argument("--only", choices=parts, action="append")
    options = parser.parse_args()
    for part in options.only or parts:
        if part in PATH_SCENES:
            compare(options, part)
        else:
            show_ct(options, part.removeprefix("studio-"))


if __name__ == "__main__":
    main()
