"""Keeps windows alive without blocking whatever runs the Python code.

IPython and Jupyter run GTK's main loop between commands, once asked to. Python's own prompt calls
an input hook while it waits for a line. A script runs the loop when it ends.
"""

import atexit
import ctypes
import os
import sys
import warnings
from typing import Any, List

import gi
from gi.repository import Gio, GLib

DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "BROADWAY_DISPLAY")

_awaited_at_exit: List[Any] = []


def open_display(is_required: bool) -> bool:
    """Tell whether a window can be opened. Where none is named, GTK is not even loaded."""
    reason = "there is no display"
    if any(os.environ.get(name) for name in DISPLAY_VARIABLES) or (
            os.environ.get("GDK_BACKEND") == "broadway"):
        try:
            gi.require_versions({"Gdk": "3.0", "Gtk": "3.0", "VolumexGtk": "1.0"})
            from gi.repository import Gdk, Gtk, VolumexGtk  # noqa: F401
            if Gdk.Display.get_default() is not None:
                return True
            reason = "the display cannot be opened"
        except (ImportError, ValueError) as error:
            reason = str(error)
        if not is_required:
            warnings.warn(f"show() gives a picture and no window: {reason}", stacklevel=3)
    if is_required:
        raise RuntimeError(f"no window can be opened: {reason}")
    return False


def run_until_closed(windows: List[Any]) -> None:
    loop, left = GLib.MainLoop(), set(windows)

    def on_destroy(window: Any) -> None:
        left.discard(window)
        if not left:
            loop.quit()

    for window in left:
        window.connect("destroy", on_destroy)
    if left:
        loop.run()


def _run_until_input() -> int:
    """Ctrl+C cannot be raised from here, so it only ends the wait."""
    loop = GLib.MainLoop()

    def on_input(*unused: Any) -> bool:
        loop.quit()
        return GLib.SOURCE_CONTINUE

    watch = GLib.io_add_watch(sys.stdin.fileno(), GLib.PRIORITY_DEFAULT,
                              GLib.IO_IN | GLib.IO_HUP | GLib.IO_ERR, on_input)
    try:
        loop.run()
    except KeyboardInterrupt:
        pass
    finally:
        GLib.source_remove(watch)
    return 0


_input_hook = ctypes.CFUNCTYPE(ctypes.c_int)(_run_until_input)


def _hook_prompt() -> None:
    slot = ctypes.c_void_p.in_dll(ctypes.pythonapi, "PyOS_InputHook")
    if slot.value is None:
        slot.value = ctypes.cast(_input_hook, ctypes.c_void_p).value
        atexit.register(setattr, slot, "value", None)


def _hook_ipython() -> bool:
    """Return whether an IPython that takes further commands is running."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or not getattr(shell.parent, "interact", True):
        return False
    toolkit = getattr(shell, "active_eventloop", None)
    if toolkit is None:
        shell.enable_gui("gtk3")
    elif not toolkit.startswith(("gtk", "qt")):  # Qt runs GLib's loop too.
        warnings.warn(f"IPython runs the loop of {toolkit}, so the window answers only in wait(); "
                      "enter %gui gtk3 to change that", stacklevel=5)
    return True


def _forget(window: Any) -> None:
    if window in _awaited_at_exit:
        _awaited_at_exit.remove(window)


def _note_own_loop(window: Any) -> bool:
    """A program that runs GTK's loop itself also decides when to end."""
    from gi.repository import Gtk
    if Gtk.main_level() > 0 or Gio.Application.get_default() is not None:
        _forget(window)
    return GLib.SOURCE_REMOVE


def _wait_at_exit(process: int) -> None:
    has_failed = hasattr(sys, "last_value")
    if os.getpid() == process and not has_failed:
        try:
            run_until_closed(_awaited_at_exit)
        except KeyboardInterrupt:
            pass


def keep_alive(window: Any) -> None:
    if _hook_ipython():
        return
    if hasattr(sys, "ps1") or sys.flags.interactive:
        if "IPython" not in sys.modules or sys.modules["IPython"].get_ipython() is None:
            _hook_prompt()
            return
    atexit.unregister(_wait_at_exit)
    atexit.register(_wait_at_exit, os.getpid())
    _awaited_at_exit.append(window)
    window.connect("destroy", _forget)
    GLib.idle_add(_note_own_loop, window, priority=GLib.PRIORITY_DEFAULT)
