"""Runs the code of the tutorial and the how-to pages, as a reader would.

test_guides.py checks what that code does, and docs/make_guides.py keeps the pictures that it makes.

A page's blocks run in order, in one folder that has the sample data. Its `python` blocks share
their variables, and each `sh` block is given to bash. A `text` block is what the block before it
prints. A block in any other language is a quotation from demo/examples.

A picture in docs/images/guide is the file of that name which the page's code saves. If its name
ends in -window, it is instead the next window that the code opens.
"""

import contextlib
import functools
import io
import os
import re
import shutil
import subprocess
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

from PIL import Image, ImageGrab
from screen import EXAMPLES, shows_a_volume, wait_for, window_of

DOCS = EXAMPLES.parents[1] / "docs"
INDEX = DOCS / "how-to/README.md"
PAGES = {path.stem: path for path in [DOCS / "tutorial.md", *sorted(INDEX.parent.glob("*.md"))]
         if path != INDEX}
BUILD = Path(os.environ["VOLUMEX_BUILD_DIR"])
SHELL = ["bash", "-eo", "pipefail", "-c"]
THEME = "Adwaita:dark"
SHELL_ENV = {"GTK_THEME": THEME,
             "PATH": f"{Path(os.environ['VOLUMEX_CLI']).parent}:{os.environ['PATH']}",
             "PKG_CONFIG_PATH": str(BUILD / "meson-uninstalled")}


def list_blocks(page):
    """The language and the text of each block."""
    return re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.S | re.M)


def list_pictures(page):
    return [DOCS / path for path in re.findall(r"(images/guide/[\w.-]+)\)", page.read_text())]


def find_made(picture, folder):
    """The file from which one of a page's pictures is made, or None."""
    return next((path for suffix in (".png", ".tif", ".gif")
                 if (path := folder / (picture.stem + suffix)).exists()), None)


def copy_public_study(corpus, folder):
    """The study of the pages on DICOM and PET. gallery.md tells where it is from."""
    for scan in "CT", "PET":
        shutil.copytree(Path(corpus, "studies/fusion/sts_025", scan), folder / "study" / scan)


@functools.cache
def load_gtk():
    """Loads GTK on a display of its own, which ends with this process."""
    server = subprocess.Popen(["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24",
                               "-nolisten", "tcp", "-terminate"], stdout=subprocess.PIPE, text=True)
    os.environ.update(DISPLAY=f":{int(server.stdout.readline())}", GDK_BACKEND="x11",
                      GTK_THEME=THEME)
    from volumex import Gtk
    return Gtk


def list_descendants(widget):
    children = widget.get_children() if isinstance(widget, load_gtk().Container) else []
    return [widget, *(each for child in children for each in list_descendants(child))]


def is_resting(view):
    buffer = view.props.scene.props.buffer
    has_voxels = buffer is not None and not buffer.is_empty()
    return has_voxels and view.get_mapped() and not view.props.busy


def photograph(window, refine):
    """Runs the main loop until the window's views rest, takes its picture, and closes it."""
    import volumex
    from volumex import GLib

    views = [each for each in list_descendants(window)
             if isinstance(each, (volumex.VolumeView, volumex.SliceView))]
    for view in views:
        if isinstance(view, volumex.VolumeView):
            view.props.refine = refine

    def rests_for_a_while():
        were_resting, loop = all(map(is_resting, views)), GLib.MainLoop()
        GLib.timeout_add(500 if refine else 150, loop.quit)
        loop.run()
        return were_resting and all(map(is_resting, views))

    wait_for(rests_for_a_while, "the views to be drawn")
    window.get_display().sync()
    area = window.get_window()
    _, x, y = area.get_origin()
    picture = ImageGrab.grab((x, y, x + area.get_width(), y + area.get_height()),
                             xdisplay=os.environ["DISPLAY"])
    window.destroy()
    return picture


@dataclass
class Reading:
    """One run through a page. With `refine`, its windows are given time to look their best."""

    page: Path
    folder: Path
    refine: bool = False
    variables: dict = field(default_factory=dict)
    printed: list = field(default_factory=list)  # by each block that a `text` block follows
    promised: list = field(default_factory=list)  # those `text` blocks
    windows: list = field(default_factory=list)  # the names of those that are still to come

    def run(self, change_code=lambda code: code):
        self.windows = [each.stem for each in list_pictures(self.page)
                        if each.stem.endswith("-window")]
        for path in EXAMPLES / "c/viewer.c", EXAMPLES / "glade/four-views.ui":
            shutil.copy(path, self.folder)
        if "(README.md#sample-data)" in self.page.read_text():
            self.run_shell(list_blocks(INDEX)[0][1])
        output = None
        with contextlib.chdir(self.folder):
            for language, text in list_blocks(self.page):
                if language == "python":
                    output = self.run_python(change_code(text))
                elif language == "sh":
                    output = self.run_shell(change_code(text))
                elif language == "text":
                    self.printed.append(output)
                    self.promised.append(text)
        return self

    def run_shell(self, code):
        """A last line that starts a program of the reader's own opens a window."""
        *lines, last = code.splitlines()
        env = {**os.environ, **SHELL_ENV}
        if not last.startswith("./"):
            return subprocess.check_output([*SHELL, code], cwd=self.folder, env=env, text=True)
        self.run_shell("\n".join(lines))
        with window_of([*SHELL, f"exec {last}"], env=env, cwd=self.folder) as window:
            picture = window.wait_until(shows_a_volume, "the volume")
            if self.refine:
                time.sleep(10)
                picture = window.picture()
        Image.fromarray(picture).save(self.folder / f"{self.windows.pop(0)}.png")
        return ""

    def run_python(self, code):
        """Where the code would wait for the reader, its window is photographed and closed."""
        import volumex
        from volumex import GLib

        with contextlib.ExitStack() as stack:
            output = stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
            if "Gtk.main()" in code:
                stack.enter_context(mock.patch.multiple(
                    load_gtk(), main=lambda: self.keep_window(self.variables["window"]),
                    main_quit=lambda window: None))
            has_window = bool(self.windows) and "show(" in code and "Gtk" not in code
            if has_window:
                load_gtk()
            stack.enter_context(mock.patch.object(
                volumex, "show", functools.partial(volumex.show, display=has_window)))
            threads = set(threading.enumerate())
            exec(compile(code, str(self.page), "exec"), self.variables)
        if has_window:
            self.keep_window(self.variables["viewer"].window)
        for thread in set(threading.enumerate()) - threads:
            thread.join()
        while GLib.MainContext.default().iteration(False):
            pass
        return output.getvalue()

    def keep_window(self, window):
        photograph(window, self.refine).save(self.folder / f"{self.windows.pop(0)}.png")
