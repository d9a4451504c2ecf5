"""Smooth an array on another thread, while its window shows each round: python3 smoothing.py"""
import threading
import numpy as np
import volumex
from volumex import GLib

noise = np.random.default_rng(1).random((64, 64, 64), dtype="float32")
viewer = volumex.show(noise, spacing=(1, 1, 1.5), tf="spectrum")


def put(voxels: np.ndarray) -> bool:
    viewer.volume.props.buffer.set_numpy(voxels)
    return GLib.SOURCE_REMOVE


def smooth(voxels: np.ndarray) -> None:
    for _ in range(20):
        for axis in range(3):
            voxels = (np.roll(voxels, 1, axis) + voxels + np.roll(voxels, -1, axis)) / 3
        GLib.idle_add(put, voxels)


threading.Thread(target=smooth, args=[noise]).start()
viewer.wait()
