"""Paint a label on a scan with the left button: python3 paint_labels.py FILE"""
import sys
import gi
import numpy as np
gi.require_versions({"Gtk": "3.0", "Volumex": "1.0", "VolumexGtk": "1.0"})
from gi.repository import Gtk, Volumex, VolumexGtk

RADIUS = 7  # voxels

reader = Volumex.VolumeReader(path=sys.argv[1])
reader.load()
volume = reader.props.buffer
painted = np.zeros((volume.props.size_z, volume.props.size_y, volume.props.size_x), "uint8")
labels = Volumex.Buffer.from_numpy(painted, matrix=volume.get_matrix())

# Label 1 is as opaque as the tissue under it, but green.
look = Volumex.TransferFunction()
look.fill_automatic(volume, None)
look.copy_row(1, look, Volumex.DEFAULT_ROW)
for channel, level in [("red", 0.1), ("green", 0.9), ("blue", 0.3)]:
    look.set_curve(1, channel, [(0, level)])
view = VolumexGtk.VolumeView(primary=volume, secondary=labels, transfer_function=look,
                             smooth_labels=True, enable_mouse=False)


def paint(gesture: Gtk.GestureDrag, *_: float) -> None:
    hit = view.pick(*gesture.get_point()[1:])
    if hit is None or hit.voxel_x < 0:
        return
    centre = (hit.voxel_z, hit.voxel_y, hit.voxel_x)
    box = tuple(slice(max(at - RADIUS, 0), min(at + RADIUS + 1, size))
                for at, size in zip(centre, painted.shape))
    distance_squared = sum((axis - at) ** 2 for axis, at in zip(np.ogrid[box], centre))
    painted[box][distance_squared <= RADIUS ** 2] = 1
    # Only the box is sent, so a stroke costs the same in a volume of any size.
    labels.edit(Volumex.Buffer.from_numpy(painted[box]), box[2].start, box[1].start, box[0].start)


brush = Gtk.GestureDrag(widget=view)
brush.connect("drag-begin", paint)
brush.connect("drag-update", paint)
window = Gtk.Window(title="Paint", default_width=640, default_height=640, child=view)
window.connect("destroy", Gtk.main_quit)
window.show_all()
Gtk.main()
