"""Render a scan from all around, with no display: python3 turntable.py FILE FOLDER [FRAMES]"""
import sys
from pathlib import Path
import gi
gi.require_version("Volumex", "1.0")
from gi.repository import Volumex

folder = Path(sys.argv[2])
folder.mkdir(parents=True, exist_ok=True)
frames = int(sys.argv[3]) if len(sys.argv) > 3 else 36

reader = Volumex.VolumeReader(path=sys.argv[1])
reader.load()
camera = Volumex.Camera(elevation=15)
scene = Volumex.Scene(primary=reader.props.buffer, camera=camera, show_boundary_box=False)
renderer = Volumex.Renderer(scene=scene)
for frame in range(frames):
    camera.props.azimuth = 360 * frame / frames
    renderer.render(512, 512).save(folder / f"{frame:03}.png")
