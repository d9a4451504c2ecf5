"""Show a nibabel image in its right orientation: python3 nibabel_image.py FILE"""
import sys
import gi
import nibabel
import numpy as np
gi.require_versions({"Gtk": "3.0", "Volumex": "1.0", "VolumexGtk": "1.0"})
from gi.repository import Gtk, Volumex, VolumexGtk

image = nibabel.load(sys.argv[1])
voxels = np.asanyarray(image.dataobj[..., 0] if image.ndim == 4 else image.dataobj)
# nibabel indexes [x, y, z], hence the transpose. Its affine needs no change.
volume = Volumex.Buffer.from_numpy(voxels.T, matrix=image.affine)

window = Gtk.Window(title="From nibabel", default_width=640, default_height=640)
window.add(VolumexGtk.VolumeView(primary=volume, show_orientation=True))
window.connect("destroy", Gtk.main_quit)
window.show_all()
Gtk.main()
