"""Small scenes, exported once, and pages of one's own that show them."""

import itertools

import nibabel
import numpy as np
import pytest
from chromium import Page
from phantoms import AFFINE, HOSTILE, body, halves, spot


@pytest.fixture(scope="session")
def site(tmp_path_factory, volumex):
    """A folder with study.html and series.html, and with study_files and the like for own pages."""
    folder = tmp_path_factory.mktemp("site")

    def save(name, voxels, affine=AFFINE):
        nibabel.save(nibabel.Nifti1Image(voxels, affine), folder / name)

    save("body.nii", body())
    save("halves.nii", halves())
    save("spot.nii", *spot())
    save("series.nii", np.stack([body() + 100 * frame for frame in range(3)], axis=-1))
    name = HOSTILE.replace('"', '""')
    (folder / "halves.csv").write_text(
        f'id,Name,R,G,B\n1,Right half,255,0,0\n2,"{name}",0,0,255\n')
    volumex("export", f"--volume={folder}/body.nii:labels={folder}/halves.nii:surroundings=0",
            f"--tf={folder}/halves.csv", f"--title={HOSTILE}", "--size=64x48", "--separate-data",
            "-o", folder / "study.html")
    volumex("export", folder / "series.nii", "--size=64x48", "--separate-data",
            "-o", folder / "series.html")
    return folder


@pytest.fixture(scope="session")
def show(site):
    """Opens a page with that body, in which SRC stands for the attribute that names a scene."""
    numbers = itertools.count()

    def open_page(page, body, scene="study"):
        path = site / f"own-{next(numbers)}.html"
        path.write_text(f"""<!doctype html><meta charset=utf-8>
            <meta name=viewport content="width=device-width">
            <script src="{scene}_files/volumex.js"></script>
            <body style="margin:0">{body.replace("SRC", f"src={scene}_files/scene.js")}""")
        page.open(path)
        page.evaluate("""await Promise.all([...document.querySelectorAll("body [src]")]
                                           .map(element => element.scene?.loaded)); 0""")
    return open_page


@pytest.fixture(scope="module")
def lasting_page(browser):
    """A tab for all the cases of a file, since each new one has to compile the shaders again."""
    tab = Page(browser)
    tab.resize(400, 300)
    yield tab
    tab.close()
    assert tab.errors == []


@pytest.fixture
def page_without_webgl(page):
    page.before_load("""
        for (const {prototype} of [HTMLCanvasElement, OffscreenCanvas]) {
          const original = prototype.getContext;
          prototype.getContext = function (kind, ...rest) {
            return kind === "webgl2" ? null : original.call(this, kind, ...rest);
          };
        }""")
    return page
