"""OSPRay 3's scivis renderer on one scene: peer_ospray.py LIBRARY SCENE VOLUME.npy THREADS PICTURE.

It is called through ctypes, so that nothing needs building against it.
"""

import ctypes
import sys
from typing import Any, Callable

import numpy as np

from scenes import FIELD_OF_VIEW, Scene, Vector, run_peer

# From OSPEnums.h.
DATA, INSTANCE, FUNCTION, VOLUME, MODEL = (0x8000000 + 100 + i for i in (0, 8, 13, 14, 15))
UCHAR, SHORT, UINT = 2500, 3000, 4500
FLOAT, VEC3F, VEC4F, BOX1F = 6000, 6002, 6003, 10000
VOXEL_TYPES = {"uint8": UCHAR, "int16": SHORT, "float32": FLOAT}
FLOAT_PIXELS, COLOR_CHANNEL, POINT_FILTER, FINISHED = 3, 1, 0, 100000

library = ctypes.CDLL(sys.argv[1], ctypes.RTLD_GLOBAL)
shared_arrays = []


def call(name: str, *arguments: Any) -> Any:
    function = getattr(library, name)
    function.restype = ctypes.c_void_p
    return ctypes.c_void_p(function(*arguments))


def commit(handle: Any, **parameters: tuple[int, Any]) -> Any:
    for name, (kind, value) in parameters.items():
        if isinstance(value, ctypes.c_void_p):
            value = np.array(value.value, np.uintp)
        else:
            value = np.array(value, "f4" if kind >= FLOAT else "i4")
        call("ospSetParam", handle, name.encode(), kind, ctypes.c_void_p(value.ctypes.data))
    call("ospCommit", handle)
    return handle


def data(kind: int, array: Any, *sizes: int) -> tuple[int, Any]:
    shared_arrays.append(array)
    shape = [ctypes.c_int64(n) for size in (*sizes, 1, 1)[:3] for n in (size, 0)]
    address = ctypes.c_void_p(array.ctypes.data)
    return DATA, commit(call("ospNewSharedData", address, kind, *shape, None, None))


def one(kind: int, handle: Any) -> tuple[int, Any]:
    return data(kind, np.array([handle.value], np.uintp), 1)


def make_world(scene: Scene, voxels: Any) -> Any:
    sizes = voxels.shape[::-1]
    volume = commit(
        call("ospNewVolume", b"structuredRegular"),
        data=data(VOXEL_TYPES[voxels.dtype.name], voxels, *sizes),
        gridOrigin=(VEC3F, [(1 - side) / 2 for side in sizes]))

    points = np.array(scene.points)
    values = np.linspace(points[0, 0], points[-1, 0], 4096)
    curves = np.stack([np.interp(values, points[:, 0], points[:, c]) for c in range(1, 5)], 1)
    function = commit(
        call("ospNewTransferFunction", b"piecewiseLinear"),
        color=data(VEC3F, np.ascontiguousarray(curves[:, :3], "f4"), len(values)),
        opacity=data(FLOAT, -np.log1p(-curves[:, 3]).astype("f4"), len(values)),
        value=(BOX1F, [values[0], values[-1]]))

    model = commit(call("ospNewVolumetricModel", volume), transferFunction=(FUNCTION, function))
    group = commit(call("ospNewGroup"), volume=one(MODEL, model))
    instance = commit(call("ospNewInstance", group))
    return commit(call("ospNewWorld"), instance=one(INSTANCE, instance))


def initialize(threads: int) -> None:
    arguments = (ctypes.c_char_p * 2)(b"peer", b"--osp:num-threads=%d" % threads)
    if library.ospInit(ctypes.byref(ctypes.c_int(2)), arguments) != 0:
        sys.exit("OSPRay did not start")


def read_canvas(canvas: Any, side: int) -> Any:
    """Return RGBA floats, with the top row first."""
    mapped = call("ospMapFrameBuffer", canvas, COLOR_CHANNEL)
    floats = ctypes.cast(mapped, ctypes.POINTER(ctypes.c_float))
    picture = np.ctypeslib.as_array(floats, (side, side, 4))[::-1].copy()
    call("ospUnmapFrameBuffer", mapped, canvas)
    return picture


def start(scene: Scene, voxels: Any, threads: int) -> Callable[[Vector], Any]:
    initialize(threads)
    world = make_world(scene, voxels)
    renderer = commit(
        call("ospNewRenderer", b"scivis"), volumeSamplingRate=(FLOAT, 1),
        pixelFilter=(UINT, POINT_FILTER), backgroundColor=(VEC4F, [0, 0, 0, 1]))
    camera = call("ospNewCamera", b"perspective" if scene.perspective else b"orthographic")
    canvas = call("ospNewFrameBuffer", scene.size, scene.size, FLOAT_PIXELS, COLOR_CHANNEL)

    def draw(toward_eye: Vector) -> Any:
        commit(camera, position=(VEC3F, [scene.distance() * c for c in toward_eye]),
               direction=(VEC3F, [-c for c in toward_eye]), up=(VEC3F, [0, 0, 1]),
               fovy=(FLOAT, FIELD_OF_VIEW), height=(FLOAT, scene.view_height))
        future = call("ospRenderFrame", canvas, renderer, camera, world)
        call("ospWait", future, FINISHED)
        call("ospRelease", future)
        return read_canvas(canvas, scene.size)[..., :3] * 255 + 0.5

    return draw


if __name__ == "__main__":
    run_peer(start)
