"""Click an organ for its name and volume, and measure distances: planning.py IMAGE LABELS"""
import sys
import gi
gi.require_versions({"Gtk": "3.0", "Volumex": "1.0", "VolumexGtk": "1.0"})
from gi.repository import Gtk, Volumex, VolumexGtk

scene = Volumex.Scene(show_cursor=True, show_boundary_box=False)
reader = Volumex.StudyReader(scene=scene, path=sys.argv[1], labels_path=sys.argv[2])
reader.load()
organs = reader.props.volume.compute_label_statistics()


def show_organ(view: Gtk.Widget, pick: Volumex.Pick) -> None:
    row = organs.find_label(pick.label_id)
    window.set_title(f"{row.name or f'Label {row.id}'}: {row.ml:.1f} ml" if row else "No organ")


views = [VolumexGtk.SliceView(plane=plane) for plane in ("axial", "coronal", "sagittal")]
views.append(VolumexGtk.VolumeView(click_moves_cursor=True, keep_upright=True))
ruler = Gtk.ToggleButton(label="Measure a distance")
grid = Gtk.Grid(row_spacing=2, column_spacing=2, column_homogeneous=True)
grid.attach(ruler, 0, 2, 2, 1)
for place, view in enumerate(views):
    view.set_properties(scene=scene, expand=True, height_request=300)
    view.connect("picked", show_organ)
    ruler.bind_property("active", view, "tool")  # off is Tool.NONE, and on is Tool.DISTANCE
    grid.attach(view, place % 2, place // 2, 1, 1)
window = Gtk.Window(title="Click an organ", default_width=900, default_height=860, child=grid)
window.connect("destroy", Gtk.main_quit)
window.show_all()
Gtk.main()
