"""The window of show(): window.ui, wired to a scene. GTK must have been loaded."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Optional, Tuple

from gi.repository import Gdk, GLib, GObject, Gtk, Volumex, VolumexGtk

from volumex._editors import Editors
from volumex._framing import Framing

STYLE = b"""
.volumex-views { background-color: #2a2d36; }
.volumex-heading { font-weight: bold; }
"""
SIDEBAR_WIDTH = 400
SLICES_SHARE = 0.32  # of the width that the views have
TWO_WAYS = GObject.BindingFlags.BIDIRECTIONAL | GObject.BindingFlags.SYNC_CREATE


def _prefer_dark_theme() -> None:
    """A bright frame would outshine the picture, but a program with windows keeps its theme."""
    if not Gtk.Window.list_toplevels():
        Gtk.Settings.get_default().props.gtk_application_prefer_dark_theme = True


class Window:
    def __init__(self, scene: Volumex.Scene, framing: Framing, title: str,
                 size: Optional[Tuple[int, int]]) -> None:
        VolumexGtk.gtk_init()
        _prefer_dark_theme()
        self.scene, self.framing = scene, framing
        self.last_size = (0, 0)
        self.builder = Gtk.Builder(translation_domain="volumex")
        self.builder.expose_object("scene", scene)
        self.builder.add_from_file(str(Path(__file__).with_name("window.ui")))
        self.toplevel, self.view = self.part("window"), self.part("view")
        self.builder.connect_signals(self)
        self.sequence: Optional[Volumex.Sequence] = None
        self.time_bindings: list = []

        style = Gtk.CssProvider()
        style.load_from_data(STYLE)
        for name in ("views", "look_heading", "labels_heading"):
            self.part(name).get_style_context().add_provider(
                style, Gtk.STYLE_PROVIDER_PRIORITY_APPLICATION)
        for name in ("axial", "coronal", "sagittal"):
            self.part(name).add_events(Gdk.EventMask.ENTER_NOTIFY_MASK
                                       | Gdk.EventMask.LEAVE_NOTIFY_MASK)
        self.editors = Editors(scene, self.builder)
        handler = scene.connect("volumes-changed", lambda scene: self.follow_time())
        self.toplevel.connect("destroy", lambda window: self.leave(handler))
        self.follow_time()
        self.present(title, size)

    def part(self, name: str) -> Any:
        return self.builder.get_object(name)

    def present(self, title: str, size: Optional[Tuple[int, int]]) -> None:
        monitor = self.toplevel.get_display().get_monitor(0)
        width, height = size or self.toplevel.get_default_size()
        if size is None and monitor is not None:
            area = monitor.get_workarea()
            width, height = min(width, area.width * 9 // 10), min(height, area.height * 85 // 100)
        self.part("header").set_title(title)
        self.part("views").set_position(round(SLICES_SHARE * max(width - SIDEBAR_WIDTH, 0)))
        self.toplevel.set_default_size(width, height)
        self.view.grab_focus()
        self.toplevel.show()

    def view_size(self) -> Tuple[int, int]:
        return max(self.view.get_allocated_width(), 1), max(self.view.get_allocated_height(), 1)

    def follow_time(self) -> None:
        sequence = self.scene.get_sequence()
        self.part("time_bar").set_visible(sequence is not None)
        if sequence is self.sequence:
            return
        self.sequence = sequence
        while self.time_bindings:
            self.time_bindings.pop().unbind()
        if sequence is not None:
            self.part("frame").set_upper(sequence.get_frames() - 1)
            self.time_bindings = [
                sequence.bind_property("playing", self.part("play"), "active", TWO_WAYS),
                self.scene.bind_property("frame", self.part("frame"), "value", TWO_WAYS)]

    def leave(self, handler: int) -> None:
        self.scene.disconnect(handler)
        self.editors.leave()
        if self.sequence is not None:
            self.sequence.pause()

    def on_crossing(self, view: Any, event: Any) -> bool:
        """Three readouts at once would cover much of the slices."""
        view.props.show_readout = event.type == Gdk.EventType.ENTER_NOTIFY
        return Gdk.EVENT_PROPAGATE

    def on_fit(self, button: Any) -> None:
        self.framing.fit_later(*self.view_size())

    def on_view_allocated(self, view: Any, allocation: Any) -> None:
        if self.view_size() != self.last_size and self.framing.is_fitted():
            self.framing.fit_later(*self.view_size())
        self.last_size = self.view_size()

    def on_save(self, button: Any) -> None:
        chooser = Gtk.FileChooserNative(title=button.get_tooltip_text(), modal=True,
                                        action=Gtk.FileChooserAction.SAVE,
                                        transient_for=self.toplevel,
                                        do_overwrite_confirmation=True)
        chooser.set_current_name("picture.png")
        chooser.connect("response", self.on_save_response)
        self.chooser = chooser  # GTK does not hold it.
        chooser.show()

    def on_save_response(self, chooser: Any, response: int) -> None:
        path = chooser.get_filename()
        if response != Gtk.ResponseType.ACCEPT or path is None:
            return

        def on_captured(view: Any, result: Any) -> None:
            try:
                view.capture_at_size_finish(result).save_async(path, None, on_saved)
            except GLib.Error:
                pass  # The view shows it.

        def on_saved(picture: Volumex.Buffer, result: Any) -> None:
            try:
                Volumex.Buffer.save_finish(picture, result)
            except GLib.Error as error:
                self.view.report_error(error)

        self.view.capture_at_size_async(0, 0, None, on_captured)
