"""A volume source that reads from arrays which need not be in memory."""

from __future__ import annotations

import atexit
import operator
import os
import threading
import time
import weakref
from concurrent.futures import Future, wait
from typing import Any, Dict, List, Optional, Sequence, Tuple

import numpy as np
from gi.overrides._volumex_numpy import check_place, value_errors
from gi.repository import Gio, GLib, Volumex

CHUNK_SIDE = 64  # For an array that has no chunks of its own.
POLL_SECONDS = 0.02

_sources: weakref.WeakSet[ArraySource] = weakref.WeakSet()


def is_array(value: Any) -> bool:
    return all(hasattr(value, name) for name in ("shape", "dtype", "__getitem__"))


def _stored_type(dtype: Any) -> np.dtype:
    own = np.dtype(dtype)
    if own.kind not in "biuf":
        raise TypeError(f"a volume holds integers or real numbers, not {own}")
    if own.kind == "b":
        return np.dtype("uint8")
    return np.dtype(f"{own.kind}{4 if own.kind == 'f' else min(own.itemsize, 4)}")


def _convert(values: np.ndarray, dtype: np.dtype) -> np.ndarray:
    if values.dtype.kind in "iu" and values.dtype.itemsize > dtype.itemsize:
        for value in (int(values.min()), int(values.max())):
            if not np.iinfo(dtype).min <= value <= np.iinfo(dtype).max:
                raise ValueError(f"{value} does not fit in 32 bits; use astype('float32')")
    with np.errstate(over="raise", under="ignore", invalid="ignore"):
        return values.astype(dtype, copy=False)


def _chunk_shape(array: Any) -> Sequence[int]:
    """Zarr and h5py give one size for each axis. Dask and xarray give the size of every chunk."""
    chunks = getattr(array, "chunks", None)
    if not isinstance(chunks, tuple) or len(chunks) != len(array.shape):
        return [CHUNK_SIDE] * len(array.shape)
    return [max(each) if isinstance(each, tuple) else each for each in chunks]


def _reduction(fine: int, coarse: int) -> float:
    """How many voxels one stands for. Halving an odd size rounds it, but it still halves."""
    for factor in [*(2 ** bit for bit in range(fine.bit_length() + 1)), round(fine / coarse)]:
        if coarse in (fine // factor, -(-fine // factor)):
            return factor
    return fine / coarse


def _level_matrices(sizes: List[List[int]], spacing: Any, matrix: Any) -> List[np.ndarray]:
    check_place(spacing, matrix)
    if np.shape(matrix) == (len(sizes), 4, 4):
        return list(np.asarray(matrix, float))
    if matrix is not None and np.shape(matrix) not in ((4, 4), (16,)):
        raise ValueError("the matrix must be 4×4, or one such for each level, "
                         f"but its shape is {np.shape(matrix)}")
    if matrix is None:
        matrix = np.diag([*np.broadcast_to(1 if spacing is None else spacing, 3), 1])

    matrices = [np.asarray(matrix, float).reshape(4, 4)]
    for fine, coarse in zip(sizes, sizes[1:]):
        factors = np.array([*map(_reduction, fine, coarse), 1.0])
        to_finer = np.diag(factors)
        to_finer[:3, 3] = (factors[:3] - 1) / 2
        matrices.append(matrices[-1] @ to_finer)
    return matrices


def _error(message: str) -> GLib.Error:
    return GLib.Error.new_literal(Gio.io_error_quark(), message, Gio.IOErrorEnum.FAILED)


class ArraySource(Volumex.VolumeSource):
    """What VolumeSource.from_array() makes."""

    __gtype_name__ = "VlxArraySource"

    def __init__(self, array: Any, spacing: Any, matrix: Any, time_axis: Optional[int],
                 channel_axis: Optional[int], channel: int, timeout: float,
                 properties: Dict[str, Any]) -> None:
        levels = list(array) if isinstance(array, (list, tuple)) else [array]
        if not levels or not all(map(is_array, levels)):
            raise TypeError("an array, or each of a list of levels, needs a shape, a dtype and "
                            f"slicing, but this is {array!r:.60}")
        self._arrays, self._timeout = levels, timeout
        self._dtype = _stored_type(levels[0].dtype)
        self._set_axes(time_axis, channel_axis, channel)
        self._check_levels()

        defaults = {"name": "the array", "oriented": matrix is not None,
                    "parallel_reads": max(os.cpu_count() or 1, 8)}
        frames = 1 if self._time_axis is None else levels[0].shape[self._time_axis]
        super().__init__(element_type=getattr(Volumex.ElementType, self._dtype.name.upper()),
                         frames=frames, **{**defaults, **properties})
        # A read that has timed out or was cancelled still counts until the array answers it.
        self._read_slots = threading.Semaphore(self.props.parallel_reads or os.cpu_count() or 1)
        self._add_levels(spacing, matrix)
        _sources.add(self)

    def _set_axes(self, time_axis: Optional[int], channel_axis: Optional[int],
                  channel: int) -> None:
        shape = tuple(self._arrays[0].shape)
        others = {name: axis for name, axis in (("time_axis", time_axis),
                                                ("channel_axis", channel_axis)) if axis is not None}
        for name, axis in others.items():
            if not -len(shape) <= axis < len(shape):
                raise ValueError(f"{name} is {axis}, but the array's shape is {shape}")
            others[name] = axis % len(shape)
        self._time_axis, self._channel_axis = others.get("time_axis"), others.get("channel_axis")
        self._zyx = [axis for axis in range(len(shape)) if axis not in others.values()]
        if len(self._zyx) != 3 or len(shape) != 3 + len(others):
            raise ValueError("the array must be indexed [z, y, x], besides a time_axis and a "
                             f"different channel_axis if they are given, but its shape is {shape}")
        channels = 1 if self._channel_axis is None else shape[self._channel_axis]
        if not 0 <= channel < channels:
            raise ValueError(f"there is no channel {channel}: the array has {channels}")
        self._channel = channel

    def _check_levels(self) -> None:
        finer = self._arrays[0]
        for number, level in enumerate(self._arrays):
            if not all(size > 0 for size in level.shape):
                raise ValueError(f"the shape {level.shape} has no voxels, or is not yet known")
            if _stored_type(level.dtype) != self._dtype:
                raise TypeError(f"level {number} holds {level.dtype}, but level 0 holds "
                                f"{self._arrays[0].dtype}")
            if number > 0 and not (
                    len(level.shape) == len(finer.shape) and level.shape != finer.shape
                    and all(size <= finer.shape[axis] if axis in self._zyx
                            else size == finer.shape[axis]
                            for axis, size in enumerate(level.shape))):
                raise ValueError("each level must be coarser in space than the one before it, "
                                 f"but {level.shape} comes after {finer.shape}")
            finer = level

    def _add_levels(self, spacing: Any, matrix: Any) -> None:
        def xyz(shape: Sequence[int]) -> List[int]:
            return [operator.index(shape[axis]) for axis in reversed(self._zyx)]

        sizes = [xyz(level.shape) for level in self._arrays]
        for level, size, place in zip(self._arrays, sizes, _level_matrices(sizes, spacing, matrix)):
            chunk = [min(sides) for sides in zip(xyz(_chunk_shape(level)), size)]
            with value_errors():
                self.add_level(size, chunk, place)

    def _fetch(self, level: int, key: Tuple[Any, ...], result: Future[bytes]) -> None:
        try:
            values = np.asarray(self._arrays[level][key])
            wanted = tuple(part.stop - part.start for part in key if isinstance(part, slice))
            if values.shape != wanted:
                raise ValueError(f"a slice of shape {wanted} came back as {values.shape}")
            result.set_result(_convert(values, self._dtype).tobytes())
        except BaseException as error:  # Dask's CancelledError is no Exception.
            result.set_exception(RuntimeError(f"{type(error).__name__}: {error}"))
        finally:
            self._read_slots.release()

    def do_read_region(self, level: int, frame: int, region: Volumex.Region,
                       cancellable: Optional[Gio.Cancellable]) -> GLib.Bytes:
        """Slicing cannot be interrupted, so it runs on a thread that can be left behind."""
        deadline = time.monotonic() + self._timeout

        def check() -> None:
            if cancellable is not None:
                cancellable.set_error_if_cancelled()
            if time.monotonic() > deadline:
                raise _error(f"the array gave no answer in {self._timeout:g} seconds")

        key: List[Any] = [frame if axis == self._time_axis else self._channel
                          for axis in range(len(self._arrays[level].shape))]
        for axis, start, size in zip(self._zyx, (region.z, region.y, region.x),
                                     (region.size_z, region.size_y, region.size_x)):
            key[axis] = slice(start, start + size)

        result: Future[bytes] = Future()
        while not self._read_slots.acquire(timeout=POLL_SECONDS):
            check()
        threading.Thread(target=self._fetch, args=(level, tuple(key), result), daemon=True).start()
        while not wait([result], POLL_SECONDS).done:
            check()
        if result.exception() is not None:
            raise _error(str(result.exception()))
        return GLib.Bytes.new(result.result())


@atexit.register
def _stop_reading() -> None:
    """No thread of the library may call into an interpreter that has gone."""
    for source in list(_sources):
        source.close()
