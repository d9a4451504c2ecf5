"""Remake the pictures of the tutorial and the how-to pages, by running their code.

    demo/run --python docs/make_guides.py [NAME...]

A NAME is a page, such as `tutorial` or `edit-voxels`, or one of the screenshots `viewer` and
`editors`. The script needs the packages that tests/run installs, and Chromium for one picture. The
pages on DICOM and PET need the public study that gallery.md names, in the folder
$VOLUMEX_CORPUS/studies/fusion/sts_025.
"""

import os
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

from PIL import Image, ImageSequence

IMAGES = Path(__file__).resolve().parent / "images"
sys.path += [str(IMAGES.parents[1] / "tests" / folder) for folder in ("docs", "python")]
os.environ.update(GSETTINGS_BACKEND="memory", NO_AT_BRIDGE="1", VOLUMEX_OIDN="off")
import chromium  # type: ignore[import]
import guides  # type: ignore[import]
import screen  # type: ignore[import]

LARGEST = (900, 640)  # pixels


def save(picture: Any, path: Path) -> None:
    """Save as small a file as still looks right. A movie becomes an animated WebP."""
    if path.suffix == ".webp":
        first, *others = [frame.convert("RGB") for frame in ImageSequence.Iterator(picture)]
        first.save(path, save_all=True, append_images=others, duration=picture.info["duration"],
                   quality=45, method=6)
    elif path.suffix == ".png":
        picture.convert("RGB").quantize(method=Image.Quantize.LIBIMAGEQUANT).save(path,
                                                                                  optimize=True)
    else:
        picture = picture.convert("RGB")
        picture.thumbnail(LARGEST, Image.Resampling.LANCZOS)
        picture.save(path, quality=82, optimize=True)
    print(path, f"{path.stat().st_size // 1000} kB")


def photograph_page(path: Path) -> Any:
    with chromium.launched(path.with_name("profile"), *chromium.SOFTWARE_WEBGL) as browser:
        page = chromium.Page(browser)
        page.resize(LARGEST[0], 560)
        page.call("Emulation.setEmulatedMedia",
                  features=[{"name": "prefers-color-scheme", "value": "dark"}])
        page.open(path)
        page.evaluate("await document.querySelector('volumex-view').ready;"
                      "await document.querySelector('volumex-view').whenDrawn()")
        return Image.fromarray(page.picture())


def make_page(page: Path, folder: Path) -> None:
    if "`study`" in page.read_text():
        if "VOLUMEX_CORPUS" not in os.environ:
            print(f"{page.name} is left out, since VOLUMEX_CORPUS is not set")
            return
        guides.copy_public_study(os.environ["VOLUMEX_CORPUS"], folder)
    guides.Reading(page, folder, refine=True).run()
    for path in guides.list_pictures(page):
        made = guides.find_made(path, folder)
        save(Image.open(made) if made else photograph_page(folder / f"{path.stem}.html"), path)


def make_viewer(folder: Path) -> None:
    """The viewer as demo/run opens it, after a click on the Labels page and on the left caudate."""
    command = [os.environ["VOLUMEX_VIEWER"], screen.HEAD, "--trim=65",
               f"--labels={screen.TEMPLATES / 'aal.nii.gz'}"]
    homes = {f"XDG_{kind}_HOME": str(folder) for kind in ("CONFIG", "DATA", "CACHE", "STATE")}
    env = {**os.environ, **homes, "GTK_THEME": guides.THEME}
    with screen.window_of(command, env=env) as window:
        window.xdotool("windowsize", window.id, 1240, 780)
        window.wait_until(lambda now: now.shape[1] == 1240 and now[100:350, 120:320].mean() > 60,
                          "the slices")
        for x, y in (977, 76), (235, 186):
            time.sleep(3)
            window.xdotool("mousemove", "--window", window.id, x, y, "click", 1)
        window.xdotool("mousemove", 1500, 950)
        time.sleep(15)  # The picture is refined meanwhile.
        save(Image.fromarray(window.picture()), IMAGES / "viewer.png")


def make_editors(folder: Path) -> None:
    """The three kinds of editor, on the phantom."""
    gtk = guides.load_gtk()
    volumex: Any = __import__("volumex")
    head, parts = volumex.phantom_make_head(1.5)
    look = volumex.phantom_make_transfer_function()
    volumex.TFFile(transfer_function=look, preset="ct-bone-skin", merge=True).load()
    volume = volumex.Volume(buffer=head, labels=parts, transfer_function=look)
    for channel, levels in ("red", (0.45, 1)), ("green", (0.15, 0.8)), ("blue", (0.3, 0.6)):
        look.set_curve(1, channel, list(zip((-800, 2000), levels)))

    labels = gtk.Box(orientation=gtk.Orientation.VERTICAL, spacing=8, width_request=340)
    for label in 8, 2, 15, 1:
        editor = volumex.TFGradient if label == 1 else volumex.TFSelectColor
        labels.add(editor(scene_volume=volume, label_id=label, caption=look.get_name(label)))
    box = gtk.Box(spacing=20, margin=12)
    box.add(volumex.TFGraph(scene_volume=volume, expand=True))
    box.add(labels)
    window = gtk.Window(default_width=820, default_height=300, child=box)
    window.show_all()
    save(guides.photograph(window, refine=True), IMAGES / "editors.png")


if __name__ == "__main__":
    SCREENSHOTS = {"viewer": make_viewer, "editors": make_editors}
    for name in sys.argv[1:] or [*guides.PAGES, *SCREENSHOTS]:
        with tempfile.TemporaryDirectory() as scratch:
            if name in SCREENSHOTS:
                SCREENSHOTS[name](Path(scratch))
            else:
                make_page(guides.PAGES[name], Path(scratch))
