"""The side panel of show()'s window: the look of one volume, and the colours of its labels."""

from __future__ import annotations

from typing import Any, Dict, List, Optional, Tuple

from gi.overrides._volumex_values import load_function
from gi.repository import GLib, GObject, Gtk, Volumex, VolumexGtk

AUTOMATIC = "automatic"
LABELS_AT_A_TIME = 40  # more rows are made as the list is scrolled
TWO_WAYS = GObject.BindingFlags.BIDIRECTIONAL | GObject.BindingFlags.SYNC_CREATE


def curves_of(function: Volumex.TransferFunction) -> List[List[float]]:
    return [function.get_curve(Volumex.DEFAULT_ROW, channel)
            for channel in ("red", "green", "blue", "opacity")]


class Editors:
    def __init__(self, scene: Volumex.Scene, builder: Any) -> None:
        self.scene, self.part = scene, builder.get_object
        self.volume: Optional[Volumex.Volume] = None
        self.labels: Optional[Volumex.Buffer] = None
        self.ids: List[int] = []
        self.bindings: List[Any] = []
        self.handlers: List[Tuple[Any, int]] = []  # on the volume, its function and its labels
        self.looks: Dict[str, List[List[float]]] = {}  # the curves of each entry of the presets
        self.is_filling = False
        self.relisting = 0

        self.part("volumes").connect("changed", self.on_volume_chosen)
        self.part("presets").connect("changed", self.on_preset_chosen)
        self.part("labels").connect("row-selected", self.on_label_selected)
        self.part("labels_scroller").connect("edge-reached", lambda *_: self.add_label_rows())
        self.on_scene = scene.connect("volumes-changed", lambda scene: self.list_volumes())
        # From an idle, since the caller of show() may have more to set up.
        self.listing = GLib.idle_add(self.list_volumes, priority=GLib.PRIORITY_HIGH)

    def leave(self) -> None:
        self.scene.disconnect(self.on_scene)
        self.release_volume()
        if self.listing:
            GLib.source_remove(self.listing)

    def release_volume(self) -> None:
        while self.bindings:
            self.bindings.pop().unbind()
        while self.handlers:
            model, handler = self.handlers.pop()
            model.disconnect(handler)
        if self.relisting:
            GLib.source_remove(self.relisting)
        self.relisting = 0

    def list_volumes(self) -> None:
        if self.listing:
            GLib.source_remove(self.listing)
        self.listing = 0
        volumes, chooser, chosen = self.scene.list_volumes(), self.part("volumes"), self.volume
        chooser.remove_all()
        for number, volume in enumerate(volumes, 1):
            chooser.append_text(volume.get_name() or str(number))
        chooser.set_visible(len(volumes) > 1)
        chooser.set_active(volumes.index(chosen) if chosen in volumes else 0)
        self.part("sidebar").set_sensitive(bool(volumes))

    def on_volume_chosen(self, chooser: Any) -> None:
        if chooser.get_active() >= 0:
            self.edit(self.scene.list_volumes()[chooser.get_active()])

    def edit(self, volume: Volumex.Volume) -> None:
        self.release_volume()
        self.volume, self.labels = volume, volume.get_labels()
        self.part("graph").set_scene_volume(volume)
        self.part("look").set_visible(volume.get_typical_buffer() is not None)
        for name in ("axial", "coronal", "sagittal"):
            self.part(name).props.volume = volume
        self.bindings = [volume.bind_property(name, self.part(name), "value", TWO_WAYS)
                         for name in ("opacity", "surroundings")]
        self.handlers = [(volume, volume.connect(f"notify::{name}", lambda *_: self.edit(volume)))
                         for name in ("labels", "transfer-function")]
        function = volume.get_transfer_function()
        self.handlers.append((function, function.connect("changed", self.name_look)))
        if self.labels is not None:
            self.handlers.append((self.labels, self.labels.connect("changed", self.relist_soon)))
        self.list_presets(volume)
        self.ids = []
        self.list_labels()

    def list_presets(self, volume: Volumex.Volume) -> None:
        presets = self.part("presets")
        while len(presets.get_model()) > 1:
            presets.remove(1)
        self.looks = {AUTOMATIC: curves_of(Volumex.TransferFunction())}
        for name in Volumex.TFFile.list_presets_for(volume):
            presets.append(name, Volumex.TFFile.get_preset_title(name))
            self.looks[name] = curves_of(load_function(name, Volumex.TransferFunction()))
        self.name_look(volume.get_transfer_function())

    def name_look(self, function: Volumex.TransferFunction, *unused: Any) -> None:
        """The box names the preset that the function is, and is empty for any other look."""
        presets, curves = self.part("presets"), curves_of(function)
        names = [name for name, look in self.looks.items() if look == curves]
        if presets.get_active_id() not in names:
            self.is_filling = True
            presets.set_active_id(names[0] if names else None)
            self.is_filling = False

    def on_preset_chosen(self, presets: Any) -> None:
        if self.is_filling or self.volume is None or presets.get_active_id() is None:
            return
        function = self.volume.get_transfer_function()
        if presets.get_active_id() == AUTOMATIC:
            function.remove_row(Volumex.DEFAULT_ROW)
        else:
            load_function(presets.get_active_id(), function)

    def relist_soon(self, *unused: Any) -> None:
        """Painting changes the labels many times a second."""
        if not self.relisting:
            self.relisting = GLib.timeout_add(500, self.list_labels)

    def list_labels(self) -> None:
        self.relisting = 0
        try:
            ids = [each for each in self.labels.list_labels() if each != 0] if self.labels else []
        except GLib.Error:
            ids = []  # The view tells what is wrong with them.
        self.part("labels_box").set_visible(bool(ids))
        if ids != self.ids or not ids:
            self.ids = ids
            self.part("labels").foreach(Gtk.Widget.destroy)
            self.add_label_rows()

    def name_label(self, label: int) -> str:
        name = self.volume.get_transfer_function().get_name(label) if self.volume else None
        return name.replace("_", " ") if name else str(label)

    def add_label_rows(self) -> None:
        rows = self.part("labels")
        done = len(rows.get_children())
        for label in self.ids[done:done + LABELS_AT_A_TIME]:
            rows.add(VolumexGtk.TFSelectColor(scene_volume=self.volume, label_id=label, margin=3,
                                              caption=self.name_label(label), visible=True))

    def on_label_selected(self, rows: Any, row: Any) -> None:
        gradient = self.part("gradient")
        gradient.set_visible(row is not None and self.part("look").get_visible())
        if row is not None:
            label = row.get_child().get_label_id()
            gradient.set_properties(scene_volume=self.volume, label_id=label,
                                    caption=self.name_label(label))
