"""Volumex beside VTK and OSPRay, and its other figures. tests/bench/run builds and calls this.

Each scene is an orbit of 12 frames, and its figure is the median frame after the first. Times drift
from run to run, so only ratios within one run count.
"""

import argparse
import fnmatch
import hashlib
import json
import os
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Optional

import numpy as np

from scenes import HEAT, SCENES, prepare, prepare_pet, psnr

HERE = Path(__file__).resolve().parent
TEMPLATES = "/usr/share/mricron/templates"
LEVELS = ["avx512", "avx2", "baseline"]
OURS = [*LEVELS, "one-thread", "gl"]
PEERS = ["vtk-cpu", "ospray", "vtk-gl"]
FIGURES = ["edits", "classifier", "depth-shading", "quality", "opening", "memory", "sharing",
           "scaling", "huge", "drag", "surfaces", "loading", "numpy", "playback", "stepping",
           "slices", "paths", "web", "streaming"]
JUDGED = 4  # the reference renderer is slow, and draws every fourth row and column


@dataclass
class Result:
    median: float
    first: float
    cpu: float  # of all threads, for the median frame
    picture: Any


def parse_arguments() -> argparse.Namespace:
    def names(text: str) -> list[str]:
        return text.split(",")

    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__)
    parser.add_argument("ct", nargs="?", help="a CT in NIfTI; the phantom stands in without one")
    parser.add_argument("--scenes", type=names, help=f"patterns among {', '.join(SCENES)}")
    parser.add_argument("--figures", type=names, help=f"patterns among {', '.join(FIGURES)}")
    parser.add_argument("--renderers", type=names, default=OURS + PEERS,
                        help=f"some of {', '.join(OURS + PEERS)}")
    parser.add_argument("--rounds", type=int, default=1,
                        help="run every scene this often, and take the median round of each")
    parser.add_argument("--threads", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--ospray", default=os.environ.get("OSPRAY_PREFIX"), metavar="PREFIX",
                        help="where OSPRay 3 is installed (default: $OSPRAY_PREFIX)")
    parser.add_argument("--vtk-python", default=sys.executable, help="a Python that has VTK")
    parser.add_argument("--build", type=Path, default=HERE.parent.parent / "build")
    options = parser.parse_args()

    everything = options.scenes is None and options.figures is None
    for key, known in (("scenes", list(SCENES)), ("figures", FIGURES), ("renderers", OURS + PEERS)):
        patterns = getattr(options, key) or (["*"] if everything else [])
        for pattern in patterns:
            if not fnmatch.filter(known, pattern):
                parser.error(f"--{key} has nothing like {pattern}")
        setattr(options, key, [n for n in known if any(fnmatch.fnmatch(n, p) for p in patterns)])
    return options


def join(points: list[Any]) -> str:
    return ",".join(str(number) for point in points for number in point)


class Bench:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options = options
        self.programs = options.build.resolve() / "tests" / "bench"
        self.folder = self.programs / "data"
        self.folder.mkdir(parents=True, exist_ok=True)
        self.cpu_flags = Path("/proc/cpuinfo").read_text().split()

    def volume(self, name: str) -> str:
        """Return the prepared volume's path, less its suffix."""
        if name == "pet":
            ct = self.volume("ct")
            if not os.path.exists(ct + "-pet.npy"):
                prepare_pet(ct, ct + "-pet")
            return ct + "-pet"
        source = {"mr": f"{TEMPLATES}/ch2.nii.gz", "labels": f"{TEMPLATES}/aal.nii.gz",
                  "fine": f"{TEMPLATES}/ch2better.nii.gz",
                  "float": f"{TEMPLATES}/inia19-t1-brain.nii.gz",
                  "ct": self.options.ct or self.folder / "phantom.nii"}[name]
        if name == "ct" and not self.options.ct and not Path(source).exists():
            subprocess.run([self.programs / "bench-orbit", "--save-phantom", source], check=True)
        digest = hashlib.sha256(Path(source).read_bytes()).hexdigest()[:12]
        stem = str(self.folder / f"{name}-{digest}")
        if not os.path.exists(stem + ".npy"):
            prepare(str(source), {"ct": "i2", "float": "f4"}.get(name, "u1"), stem)
        return stem

    def scene_arguments(self, name: str) -> list[str]:
        scene = SCENES[name]
        extra = ["--clip"] if scene.extra == "clip" else []
        if scene.extra == "labels":
            extra = [f"--labels={self.volume('labels')}.nii"]
        elif scene.extra == "pet":
            extra = [f"--overlay={self.volume('pet')}.nii", f"--overlay-points={join(HEAT)}"]
        return [f"--volume={self.volume(scene.volume)}.nii", f"--size={scene.size}",
                f"--set={scene.words()}",
                f"--points={join(scene.points)}", *extra]

    def environment(self, renderer: str) -> dict[str, str]:
        threads = str(1 if renderer == "one-thread" else self.options.threads)
        simd = {"VOLUMEX_SIMD": renderer} if renderer in LEVELS else {}
        return {**os.environ, "VOLUMEX_THREADS": threads, "LP_NUM_THREADS": threads, **simd}

    def command(self, renderer: str, name: str, out: str) -> Optional[list[str]]:
        """Return None where the renderer is absent or cannot draw the scene."""
        scene, options = SCENES[name], self.options
        if renderer in OURS:
            if {"avx512": "avx512bw", "avx2": "avx2"}.get(renderer, "processor") in self.cpu_flags:
                return [str(self.programs / "bench-orbit"), *self.scene_arguments(name),
                        f"--out={out}", *(["--gl"] if renderer == "gl" else [])]
            return None
        rest = [name, self.volume(scene.volume) + ".npy", str(options.threads), out]
        # Of the peers, VTK's GPU mapper alone mixes volumes, and it does not light them.
        if scene.extra and not (scene.extra == "pet" and renderer == "vtk-gl" and not scene.lit):
            return None
        if renderer != "ospray":
            display = [] if "DISPLAY" in os.environ else ["xvfb-run", "-a"]
            return [*display, options.vtk_python, str(HERE / "peer_vtk.py"), renderer[4:], *rest]
        if scene.lit or scene.maximum or not options.ospray:
            return None
        return [sys.executable, str(HERE / "peer_ospray.py"),
                f"{options.ospray}/lib/libospray.so.3", *rest]

    def measure(self, renderer: str, name: str) -> Optional[Result]:
        out, size = str(self.folder / f"{name}-{renderer}.rgba"), SCENES[name].size
        command = self.command(renderer, name, out)
        if command is None:
            return None
        done = subprocess.run(command, env=self.environment(renderer), capture_output=True,
                              text=True)
        if done.returncode != 0:
            print(f"{renderer} failed on {name}: {done.stderr.strip()}", file=sys.stderr)
            return None
        times = json.loads(done.stdout.splitlines()[-1])
        return Result(statistics.median(times["frames_ms"][1:]), times["frames_ms"][0],
                      statistics.median(times["cpu_ms"][1:]),
                      np.fromfile(out, "u1").reshape(size, size, 4))

    def figure_command(self, figure: str) -> list[Any]:
        build = self.options.build
        if figure == "drag":
            return ["xvfb-run", "-a", "-s", "-screen 0 1920x1080x24",
                    build / "tests/bench/bench-drag", self.volume("ct") + ".nii",
                    "--tf=ct-bone"]
        if figure == "playback":
            return ["xvfb-run", "-a", self.programs / "playback/bench-playback"]
        if figure == "stepping":
            return [self.programs / "playback/bench-stepping"]
        if figure == "slices":
            return [sys.executable, HERE / "slices/compare.py", build, self.volume("ct")]
        if figure == "paths":
            peer = [f"--ospray={self.options.ospray}"] if self.options.ospray else []
            return [sys.executable, "-B", HERE / "paths.py", build, self.volume("mr"),
                    self.volume("ct"), f"--threads={self.options.threads}", *peer]
        if figure == "streaming":
            return [HERE / "streaming/run"]
        if figure == "web":
            return [sys.executable, "-B", HERE / "web.py", f"--build={build}"]
        if figure == "surfaces":
            return [build / "tests/bench/bench-surfaces"]
        if figure == "loading":
            return [sys.executable, HERE / "loading.py", build / "demo/cli/volumex"]
        if figure == "numpy":
            return ["meson", "devenv", "-C", build, sys.executable, HERE / "numpy_transfer.py"]
        name = "ct-bone-lit" if figure in ("memory", "sharing", "scaling") else "mr-surface-lit"
        unprepared = [f"--volume={TEMPLATES}/ch2.nii.gz"] if figure == "opening" else []
        return [self.programs / "bench-figures", figure, *self.scene_arguments(name), *unprepared]

    def reference(self, name: str) -> Any:
        """It is kept for as long as its scene and its source stay the same."""
        arguments, side = self.scene_arguments(name), SCENES[name].size // JUDGED
        sources = sorted((HERE.parent / "core" / "render").glob("reference*")) + [HERE / "setup.c"]
        key = repr(arguments).encode() + b"".join(path.read_bytes() for path in sources)
        out = self.folder / f"{name}-reference-{hashlib.sha256(key).hexdigest()[:12]}.rgba"
        if not out.exists():
            subprocess.run([self.programs / "bench-orbit", *arguments, f"--reference={JUDGED}",
                            f"--out={out}"], check=True)
        return np.fromfile(out, "u1").reshape(side, side, 4)


def speedup(renderer: str, results: dict[str, Result]) -> Optional[float]:
    """Over VTK's GL mapper for GL, and over the faster CPU peer for the rest."""
    rivals = ["vtk-gl"] if renderer == "gl" else ["vtk-cpu", "ospray"]
    peers = [results[p].median for p in rivals if p in results]
    if renderer not in results or renderer in (*PEERS, "one-thread") or not peers:
        return None
    return min(peers) / results[renderer].median


def print_scene(bench: Bench, name: str, results: dict[str, Result]) -> None:
    reference = bench.reference(name)
    for renderer, result in results.items():
        ratio = speedup(renderer, results)
        to_vtk = "vtk-gl" in results and renderer != "vtk-gl" and not SCENES[name].lit
        cells = [name, renderer, f"{result.median:.1f}", f"{result.first:.0f}",
                 f"{result.cpu:.1f}", f"{ratio:.2f}" if ratio else "",
                 f"{psnr(result.picture, results['vtk-gl'].picture):.1f}" if to_vtk else "",
                 f"{psnr(result.picture[::JUDGED, ::JUDGED], reference):.1f}"]
        print_row(cells)


def print_row(cells: list[str]) -> None:
    print(f"{cells[0]:<23}{cells[1]:<11}" + "".join(f"{c:>11}" for c in cells[2:]), flush=True)


def print_summary(table: dict[str, dict[str, Result]]) -> None:
    print()
    for renderer in OURS:
        for group in ("mr-", "ct-", "brain-", ""):
            ratios = [r for name, results in table.items()
                      if name.startswith(group) and not SCENES[name].extra
                      and (r := speedup(renderer, results))]
            if ratios:
                print(f"{renderer}, {len(ratios)} {group + ' ' if group else ''}scenes: "
                      f"{statistics.geometric_mean(ratios):.2f} times the peer, "
                      f"least {min(ratios):.2f}")

    gains = [results["one-thread"].median / next(iter(results.values())).median
             for results in table.values()
             if "one-thread" in results and next(iter(results)) in LEVELS]
    if gains:
        print(f"All threads: {statistics.geometric_mean(gains):.2f} times one, "
              f"least {min(gains):.2f}")
    for name, results in table.items():
        plain = table.get(SCENES[name].plain, {})
        costs = [f"{r} {100 * (results[r].median / plain[r].median - 1):+.0f}%"
                 for r in results if r in plain]
        if costs:
            print(f"{name} over {SCENES[name].plain}: {', '.join(costs)}")


def main() -> None:
    options = parse_arguments()
    bench = Bench(options)
    table: dict[str, dict[str, Result]] = {}
    print(f"{options.threads} threads; the CT is {options.ct or 'the phantom'}")

    if options.scenes:
        print()
        print_row(["Scene", "Renderer", "Frame, ms", "First, ms", "CPU, ms", "× peer", "dB VTK GL",
                   "dB ref."])
    rounds: dict[tuple[str, str], list[Result]] = {}
    for number in range(options.rounds):
        for name in options.scenes:
            table[name] = {}
            for renderer in options.renderers:
                if result := bench.measure(renderer, name):
                    runs = rounds.setdefault((name, renderer), [])
                    runs.append(result)
                    table[name][renderer] = sorted(runs, key=lambda r: r.median)[len(runs) // 2]
            if number == options.rounds - 1:
                print_scene(bench, name, table[name])
    if table:
        print_summary(table)

    for figure in options.figures:
        print(f"\n{figure}:", flush=True)
        subprocess.run(bench.figure_command(figure), env=bench.environment(""), check=True)


if __name__ == "__main__":
    main()
