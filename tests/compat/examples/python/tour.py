"""Animate the camera, a clip and the transfer function: python3 tour.py FILE"""
import math
import sys
import gi
gi.require_versions({"Gtk": "3.0", "Volumex": "1.0", "VolumexGtk": "1.0"})
from gi.repository import GLib, Gtk, Volumex, VolumexGtk

SECONDS = 12  # for one round

reader = Volumex.VolumeReader(path=sys.argv[1])
reader.load()
look = Volumex.TransferFunction()
look.set_domain(Volumex.DEFAULT_ROW, "relative")
for value, *color in [(0.1, 0.7, 0.3, 0.2), (0.35, 1, 0.8, 0.65), (0.7, 1, 1, 0.95)]:
    look.add_point(Volumex.DEFAULT_ROW, value, *color, 0)
view = VolumexGtk.VolumeView(primary=reader.props.buffer, transfer_function=look, mode="specular")
lid = Volumex.Clip.new_plane(0, 0, -1, 0)
view.add_clip(lid)
_, _, bottom, _, _, top = view.get_scene().get_bounds()
start = GLib.get_monotonic_time()


def animate(widget: Gtk.Widget, clock: object) -> bool:
    turn = (GLib.get_monotonic_time() - start) / 1e6 / SECONDS % 1
    swell = (1 - math.cos(2 * math.pi * turn)) / 2  # from 0 to 1 and back
    view.set_properties(azimuth=360 * turn, elevation=10 + 35 * swell)
    lid.set_plane(0, 0, -1, top - 0.5 * swell * (top - bottom))
    edge = 0.12 + 0.2 * swell
    look.set_curve(Volumex.DEFAULT_ROW, "opacity", [(edge, 0), (edge + 0.1, 0.8)])
    return True


view.add_tick_callback(animate)
window = Gtk.Window(title="Tour", default_width=640, default_height=640, child=view)
window.connect("destroy", Gtk.main_quit)
window.show_all()
Gtk.main()
