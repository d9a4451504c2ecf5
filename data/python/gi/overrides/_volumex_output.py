"""Saving pictures and movies in the ways that Python programs expect."""

import contextlib
import signal
import tempfile
import threading
from pathlib import Path
from typing import Any, Callable, Iterator, List, Optional

from gi.repository import Gio, GLib


def encode_png(picture: Any) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "picture.png")
        picture.save(path)
        return path.read_bytes()


@contextlib.contextmanager
def _ctrl_c_calls(stop: Callable[[BaseException], None]) -> Iterator[None]:
    """A program's own handler of SIGINT is left alone."""
    is_ours = (threading.current_thread() is threading.main_thread()
               and signal.getsignal(signal.SIGINT) is signal.default_int_handler)
    if is_ours:
        signal.signal(signal.SIGINT, lambda number, frame: stop(KeyboardInterrupt()))
    try:
        yield
    finally:
        if is_ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def save_movie(movie: Any, save: Callable[[Any], bool], cancellable: Any,
               progress: Optional[Callable[[float], object]]) -> bool:
    """An exception cannot pass through C, so it cancels the work and is raised afterwards."""
    cancellable = cancellable or Gio.Cancellable()
    raised: List[BaseException] = []

    def stop(exception: BaseException) -> None:
        raised.append(exception)
        cancellable.cancel()

    # It is connected even with no `progress`, since Python handles Ctrl+C only while it runs.
    def on_progress(movie: Any, fraction: float) -> None:
        try:
            if progress is not None:
                progress(fraction)
        except BaseException as exception:
            stop(exception)

    handler = movie.connect("progress", on_progress)
    try:
        with _ctrl_c_calls(stop):
            save(cancellable)
    except GLib.Error:
        if not raised:
            raise
    finally:
        movie.disconnect(handler)
    if raised:
        raise raised[0]
    return True
