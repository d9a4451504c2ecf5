"""Run a .ui file made in Glade: python3 builder.py FILE.ui"""
import sys
import gi
gi.require_versions({"Gtk": "3.0", "VolumexGtk": "1.0"})
from gi.repository import Gtk, VolumexGtk  # noqa: F401 (importing it registers the types)

window = Gtk.Builder.new_from_file(sys.argv[1]).get_object("window")
window.connect("destroy", Gtk.main_quit)
window.show()
Gtk.main()
