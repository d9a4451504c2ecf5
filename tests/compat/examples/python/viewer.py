"""Show a scan: python3 viewer.py FILE"""
import sys
import gi
gi.require_versions({"Gtk": "3.0", "Volumex": "1.0", "VolumexGtk": "1.0"})
from gi.repository import Gtk, Volumex, VolumexGtk

reader = Volumex.VolumeReader(path=sys.argv[1])
reader.load()
view = VolumexGtk.VolumeView(primary=reader.props.buffer, background_color="#101820")
window = Gtk.Window(title="Volumex", default_width=640, default_height=640, child=view)
window.connect("destroy", Gtk.main_quit)
window.show_all()
Gtk.main()
