"""Compute on a pyramid, and show the result: python3 dask_levels.py STORE LEVELS PICTURE"""
import sys

import dask.array
import volumex

store, count = sys.argv[1], int(sys.argv[2])
levels = [dask.array.from_zarr(f"{store}/{level}") for level in range(count)]
viewer = volumex.show([level ** 0.5 for level in levels], spacing=(1, 1, 2), memory_budget=2048)
viewer.save(sys.argv[3], 256)
