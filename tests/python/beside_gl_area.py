"""A green GtkGLArea beside a view of a red block. Prints what drew the block, once both are right.

With --stay, the window is then left open.
"""

import ctypes
import sys

import gi
import numpy as np

gi.require_versions({"Gdk": "3.0", "Gtk": "3.0", "Volumex": "1.0", "VolumexGtk": "1.0"})
from gi.repository import Gdk, GLib, Gtk, Volumex, VolumexGtk  # noqa: E402

COLOR_BUFFER_BIT, RGBA, UNSIGNED_BYTE = 0x4000, 0x1908, 0x1401
epoxy = ctypes.CDLL("libepoxy.so.0")


def gl(name, *arguments):
    function = ctypes.c_void_p.in_dll(epoxy, f"epoxy_gl{name}").value
    ctypes.CFUNCTYPE(None, *map(type, arguments))(function)(*arguments)


def clear_and_read(area, context):
    """The colour is set only once, so it stays green only if nothing else uses this context."""
    if not drawn:
        gl("ClearColor", *map(ctypes.c_float, (0, 1, 0, 1)))
    pixel = (ctypes.c_uint8 * 4)()
    captured = view.capture().to_numpy()[0]
    gl("Clear", ctypes.c_uint(COLOR_BUFFER_BIT))
    gl("ReadPixels", *map(ctypes.c_int, (0, 0, 1, 1, RGBA, UNSIGNED_BYTE)), ctypes.pointer(pixel))
    middle = captured[len(captured) // 2, captured.shape[1] // 2]
    drawn.append((Gdk.GLContext.get_current() == context, list(pixel), list(middle)))
    return True


look = Volumex.TransferFunction()
look.add_point(-1, 0, 1, 0, 0, 1)
block = Volumex.Buffer.from_numpy(np.ones((8, 8, 8), np.uint8))
view = VolumexGtk.VolumeView(primary=block, transfer_function=look, mode="classified",
                             backend="gl", refine=False)
area, drawn = Gtk.GLArea(), []
area.connect("render", clear_and_read)
box = Gtk.Box(homogeneous=True)
box.add(area)
box.add(view)
Gtk.Window(child=box, default_width=400, default_height=200).show_all()

for frame in range(3):
    view.props.azimuth = 10 * frame
    area.queue_render()
    wanted = len(drawn) + 1
    while view.props.busy or len(drawn) < wanted:
        assert area.get_error() is None, area.get_error()
        GLib.MainContext.default().iteration(True)
assert all(each == (True, [0, 255, 0, 255], [255, 0, 0, 255]) for each in drawn), drawn
print(type(Gdk.Display.get_default()).__name__, view.props.active_backend.value_nick, flush=True)
if "--stay" in sys.argv:
    Gtk.main()
