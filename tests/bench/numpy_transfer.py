"""Time Buffer.from_numpy() and to_numpy() on arrays of 256 MiB. The target is 0.5 s each way.

Run it with: demo/run --python tests/bench/numpy_transfer.py
"""

import time

import gi
import numpy as np

gi.require_version("Volumex", "1.0")
from gi.repository import Volumex

CASES = {
    "uint8": lambda: np.ones((1024, 512, 512), "u1"),
    "int16": lambda: np.ones((512, 512, 512), "i2"),
    "int16, other byte order": lambda: np.ones((512, 512, 512), np.dtype("i2").newbyteorder()),
    "int16, Fortran order": lambda: np.ones((512, 512, 512), "i2", order="F"),
    "uint8, Fortran order": lambda: np.ones((1024, 512, 512), "u1", order="F"),
    "int16, x reversed": lambda: np.ones((512, 512, 512), "i2")[..., ::-1],
    "uint8 RGBA": lambda: np.ones((256, 512, 512, 4), "u1"),
    "float32": lambda: np.ones((256, 512, 512), "f4"),
    "float64": lambda: np.ones((128, 512, 512), "f8"),
    "int64": lambda: np.ones((128, 512, 512), "i8"),
}


def best_of_three(work):
    """Return the least wall-clock seconds, and the least CPU seconds."""
    times = []
    for _ in range(3):
        wall, cpu = time.perf_counter(), time.process_time()
        work()
        times.append((time.perf_counter() - wall, time.process_time() - cpu))
    return tuple(map(min, zip(*times)))


def main():
    print(f"{'256 MiB of':26}{'from_numpy, s (CPU)':>22}{'to_numpy, s (CPU)':>22}")
    for name, make in CASES.items():
        array = make()
        into = best_of_three(lambda: Volumex.Buffer.from_numpy(array))
        back = best_of_three(Volumex.Buffer.from_numpy(array).to_numpy)
        print(f"{name:26}" + "".join(f"{wall:15.2f} ({cpu:.2f})" for wall, cpu in (into, back)))


if __name__ == "__main__":
    main()
