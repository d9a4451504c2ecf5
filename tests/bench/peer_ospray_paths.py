"""OSPRay 3's path tracer, as bench-paths runs ours:
peer_ospray_paths.py LIBRARY SCENE VOLUME.npy THREADS OUT COUNT...
"""

import json
import math
import sys
import time
from dataclasses import replace
from typing import Any

import numpy as np

from peer_ospray import (COLOR_CHANNEL, FINISHED, FLOAT, FLOAT_PIXELS, UINT, VEC3F, VEC4F, call,
                         commit, data, initialize, make_world, read_canvas)
from scenes import (AMBIENT, FIELD_OF_VIEW, LIGHT_AZIMUTH, LIGHT_ELEVATION, PATH_SCENES, Scene,
                    toward_eye)

# From OSPEnums.h.
BOOL, INT, LIGHT = 250, 4000, 0x8000000 + 100 + 9
ACCUMULATION_CHANNEL, BOX_FILTER = 4, 1
MOST_BOUNCES = 256


def to_linear(levels: Any) -> Any:
    return np.where(levels <= 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)


def to_levels(light: Any) -> Any:
    light = np.clip(light, 0, 1)
    return np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)


def with_linear_colors(scene: Scene) -> Scene:
    """Ours interpolates a transfer function's colours in sRGB."""
    points = np.array(scene.points)
    values = np.linspace(points[0, 0], points[-1, 0], 4096)
    curves = [np.interp(values, points[:, 0], points[:, c]) for c in range(1, 5)]
    return replace(scene, points=list(zip(values, *map(to_linear, curves[:3]), curves[3])))


def make_lights() -> tuple[int, Any]:
    back = np.array(toward_eye(0))
    right = np.cross([0, 0, 1], back)
    right /= np.linalg.norm(right)
    a, e = math.radians(LIGHT_AZIMUTH), math.radians(LIGHT_ELEVATION)
    toward = (math.cos(e) * (math.sin(a) * right + math.cos(a) * back)
              + math.sin(e) * np.cross(back, right))
    lights = [
        commit(call("ospNewLight", b"ambient"), visible=(BOOL, 0),
               intensity=(FLOAT, to_linear(np.array(AMBIENT)))),
        commit(call("ospNewLight", b"distant"), visible=(BOOL, 0), direction=(VEC3F, -toward),
               intensity=(FLOAT, math.pi)),
    ]
    return data(LIGHT, np.array([light.value for light in lights], np.uintp), len(lights))


def main() -> None:
    name, volume, threads, out, *counts = sys.argv[2:]
    scene = PATH_SCENES[name]
    initialize(int(threads))
    world = commit(make_world(with_linear_colors(scene), np.load(volume)), light=make_lights())
    renderer = commit(
        call("ospNewRenderer", b"pathtracer"), pixelFilter=(UINT, BOX_FILTER),
        backgroundColor=(VEC4F, [0, 0, 0, 1]), maxPathLength=(INT, MOST_BOUNCES),
        maxScatteringEvents=(INT, MOST_BOUNCES))
    camera = commit(
        call("ospNewCamera", b"perspective"), fovy=(FLOAT, FIELD_OF_VIEW), up=(VEC3F, [0, 0, 1]),
        position=(VEC3F, [scene.distance() * c for c in toward_eye(0)]),
        direction=(VEC3F, [-c for c in toward_eye(0)]))

    def add_paths(canvas: Any, count: int) -> None:
        for _ in range(count):
            future = call("ospRenderFrame", canvas, renderer, camera, world)
            call("ospWait", future, FINISHED)
            call("ospRelease", future)

    small, canvas = (call("ospNewFrameBuffer", side, side, FLOAT_PIXELS,
                          COLOR_CHANNEL | ACCUMULATION_CHANNEL) for side in (8, scene.size))
    add_paths(small, 1)
    wall = cpu = 0.0
    for done, count in zip(["0", *counts], counts):
        began, cpu_began = time.perf_counter(), time.process_time()
        add_paths(canvas, int(count) - int(done))
        wall += time.perf_counter() - began
        cpu += time.process_time() - cpu_began
        levels = to_levels(read_canvas(canvas, scene.size)) * 255 + 0.5
        levels.astype("u1").tofile(f"{out}-{count}")
        print(json.dumps({"ms": 1000 * wall, "cpu_ms": 1000 * cpu}))


if __name__ == "__main__":
    main()
