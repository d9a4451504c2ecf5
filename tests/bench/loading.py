#!/usr/bin/python3
"""Times the loading of volumes beside nibabel, pydicom and VTK, and measures its peak memory.

Volumex is timed as the whole command `volumex info`, with its start and its statistics. The peers
are timed from opening the files to holding the array, with their imports left out.
"""
import argparse
import itertools
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nibabel

from loading_formats import Case, dicom_cases, read_with_nibabel, volume_cases

HEAD = Path("/usr/share/mricron/templates/ch2better.nii.gz")

# A child starts out with its parent's peak, so a small parent stands in between.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024)
"""


def run_volumex(program: str, *arguments: str) -> tuple[float, int]:
    """Returns the seconds, and the peak of resident bytes."""
    seconds, peak = subprocess.check_output(
        [sys.executable, "-S", "-c", MEASURE, program, *arguments]).split()
    return float(seconds), int(peak)


def compare(program: str, case: Case, rounds: int) -> None:
    ours, theirs = [], []
    for _ in range(rounds):
        ours.append(run_volumex(program, "info", str(case.path), *case.options))
        start = time.perf_counter()
        size = case.peer(case.path).nbytes
        theirs.append(time.perf_counter() - start)
    seconds, peak = statistics.median(run[0] for run in ours), max(run[1] for run in ours)
    print(f"{case.name:24} {seconds * 1000:8.0f} {statistics.median(theirs) * 1000:8.0f} "
          f"{statistics.median(theirs) / seconds:8.2f} {size / 1e6:10.0f} {peak / size:12.2f}")


def load_huge(program: str, folder: Path) -> None:
    """Past 2³² voxels, as a sparse file whose only voxel above 0 is the last."""
    header = nibabel.Nifti1Header()
    header.set_data_shape((2048, 2048, 1100))
    header.set_data_dtype("uint8")
    size = 2048 * 2048 * 1100
    for name, start in (("huge.nii", header.binaryblock + bytes(4)),
                        ("huge_2048x2048x1100_uint8.raw", b"")):
        with open(folder / name, "wb") as file:
            file.write(start)
            file.seek(len(start) + size - 1)
            file.write(b"\7")
        found = json.loads(subprocess.check_output([program, "info", "--json", folder / name]))
        if found["max"] != 7:
            sys.exit(f"{name}: the last voxel was not read")
        seconds, peak = run_volumex(program, "info", str(folder / name))
        print(f"{'2048×2048×1100 ' + name[-3:]:24} {seconds * 1000:8.0f} {'':17} "
              f"{size / 1e6:10.0f} {peak / size:12.2f}")
        (folder / name).unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("volumex", help="the built command, such as build/demo/cli/volumex")
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--huge", action="store_true", help="also load 4.6 GB volumes")
    options = parser.parse_args()

    print(f"{'':24} {'ours ms':>8} {'peer ms':>8} {'speed-up':>8} {'voxels MB':>10} "
          f"{'peak/voxels':>12}")
    with tempfile.TemporaryDirectory() as folder:
        for case in itertools.chain([Case("ch2better, nibabel", HEAD, read_with_nibabel)],
                                    volume_cases(Path(folder), HEAD), dicom_cases(Path(folder))):
            compare(options.volumex, case, options.rounds)
        if options.huge:
            load_huge(options.volumex, Path(folder))
    print(f"The peak includes {run_volumex(options.volumex, '--version')[1] / 1e6:.0f} MB "
          "that the program takes with nothing loaded.")


if __name__ == "__main__":
    main()
