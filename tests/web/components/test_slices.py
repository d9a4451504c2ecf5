"""<volumex-slice-view>: its pixels beside those of `volumex slice`, and its input."""

import numpy as np
import pytest
from chromium import decode_png
from PIL import Image
from pytest import approx

# A pixel is 0.25 mm.
SLICES = """<style>volumex-slice-view {width:200px; float:left}</style>
    <volumex-slice-view id=coronal for=axial plane=coronal view-height=50></volumex-slice-view>
    <volumex-slice-view id=axial SRC view-height=50></volumex-slice-view>"""
LABELS = ["body.nii", "--labels=halves.nii", "--tf=halves.csv"]
FUSION = ["--volume=spot.nii", "--volume=body.nii"]


def camel(name):
    first, *rest = name.split("-")
    return first + "".join(word.title() for word in rest)


@pytest.fixture(scope="module")
def scenes(site, volumex):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(site)
        volumex("export", *FUSION, "--size=16x16", "--separate-data", "-o", "fusion.html")
        yield {"study": LABELS, "fusion": FUSION}


@pytest.mark.parametrize("scene, settings, first_volume", [
    ("study", {}, {}),
    ("study", {"plane": "sagittal", "label-style": "outline", "outline-width": 3}, {}),
    ("study", {"plane": "coronal", "convention": "neurological", "label-style": "fill"},
     {"window": 300, "level": 550, "colormap": "spectrum"}),
    ("study", {"roll": 25, "zoom": 1.5, "pan-x": 4, "filter": "cubic"}, {"threshold": 480}),
    ("study", {"filter": "nearest", "label-style": "none"}, {"colormap": "inverse-gray"}),
    ("study", {"thickness": 9, "slab-mode": "maximum"}, {"colormap": "hot"}),
    ("study", {"thickness": 9, "slab-mode": "minimum"}, {"highlighted-label": 1}),
    ("study", {"thickness": 500, "slab-mode": "average"}, {}),
    ("fusion", {}, {}),
    ("fusion", {"plane": "coronal", "thickness": 7}, {"window": 5, "level": 0, "opacity": 0.6}),
])
def test_pixels_are_those_of_the_command(lasting_page, show, scenes, volumex, scene, settings,
                                         first_volume):
    position = [1.3, 2.9, 0.7]
    files = scenes[scene]
    own = "".join(f":{name}={value}" for name, value in first_volume.items())
    files = [f"--volume=body.nii:labels=halves.nii:tf=halves.csv{own}"] if scene == "study" \
        else [files[0] + own, files[1]]
    volumex("slice", *files, "--size=120x90", "--position={},{},{}".format(*position),
            *[f"--{name}={value}" for name, value in settings.items()], "-o", "slice.png")
    expected = np.asarray(Image.open("slice.png").convert("RGBA")).astype(int)

    show(lasting_page, "<volumex-slice-view id=view SRC follow-cursor></volumex-slice-view>", scene)
    picture = decode_png(lasting_page.evaluate(f"""
        const {{filter, ...own}} = { {camel(name): value for name, value in settings.items()} };
        Object.assign(view, own);
        if (filter) view.scene.filter = filter;
        view.cursor.position = {position};
        view.scene.volumes[0].set({ {camel(k): value for k, value in first_volume.items()} });
        await view.capture(120, 90)"""))
    assert expected[..., :3].std() > 20
    # A pixel on the very border of a voxel may fall to either side.
    assert (np.abs(picture - expected).max(axis=2) > 2).mean() < 0.002


@pytest.fixture
def tab(lasting_page, show):
    show(lasting_page, SLICES)
    lasting_page.evaluate("await axial.ready; await coronal.ready")
    return lasting_page


def test_a_click_moves_the_linked_view_and_reads_the_voxel(tab):
    tab.click((300 - 32, 100 - 16))
    assert tab.evaluate("coronal.cursor.position") == approx([8, 4, 0])
    assert tab.evaluate("coronal.readout") == "Right half  ·  600  ·  8, 4, 0 mm"
    tab.evaluate("await coronal.whenDrawn()")
    before = tab.picture()[:, :200]
    tab.click((300 - 32, 100 - 64))
    tab.evaluate("await coronal.whenDrawn()")
    # The ball's section shrinks from a radius of 17.5 mm to one of 8.2.
    assert before[60, 120].max() > 50 and tab.picture()[60, 120].max() == 0


def test_steps_land_on_voxels_and_stop_at_the_last(tab):
    tab.evaluate("axial.cursor.position = [0, 0, 0.9]; axial.focus()")
    tab.key("ArrowUp")
    assert tab.evaluate("axial.cursor.positionZ") == approx(2)
    tab.wheel((300, 100), 100)
    tab.wait_for("Math.abs(axial.cursor.positionZ) < 1e-9")
    tab.key("PageDown")
    tab.key("PageDown")
    assert tab.evaluate("axial.cursor.positionZ") == approx(-20)


def test_a_right_drag_sets_the_window(tab):
    tab.evaluate("axial.volume.set({window: 100, level: 500})")
    tab.drag((220, 100), (345, 100), "right")
    window, level = tab.evaluate("[axial.volume.window, axial.volume.level]")
    assert (window, level) == approx((100 * np.exp(125 / 250), 500))


def test_a_pinch_zooms_about_the_fingers_and_leaves_the_cursor(tab):
    tab.call("Emulation.setTouchEmulationEnabled", enabled=True, maxTouchPoints=5)
    tab.touch([(240, 60), (280, 60)], [(220, 60), (300, 60)])
    tab.wait_for("Math.abs(axial.zoom - 2) < 1e-3")
    tab.call("Emulation.setTouchEmulationEnabled", enabled=False)
    assert tab.evaluate("axial._layOut().project([10, 10, 0])") == approx([60, 60, 0], abs=0.1)
    assert tab.evaluate("[coronal.zoom, ...axial.cursor.position]") == [1, 0, 0, 0]


def test_a_heavy_slab_comes_as_a_draft_and_then_in_full(tab):
    assert tab.evaluate("""
        const seen = [];
        axial.addEventListener("rendered", ({detail}) => seen.push(detail.quality));
        axial.thickness = 40;
        await axial.whenDrawn();
        [...seen, axial._canvas.width]""") == ["draft", "full", 200]


def test_playing_shows_every_frame_and_ends_without_loop(lasting_page, show):
    show(lasting_page, "<volumex-slice-view id=view SRC></volumex-slice-view>", "series")
    lasting_page.evaluate("""globalThis.values = []; await view.ready;
        view.addEventListener("rendered", () => values.push(view.scene.read([0, 0, 0])[0].value));
        view.scene.set({playing: true, loop: false, rate: 100})""")
    lasting_page.wait_for("!view.scene.playing")
    assert lasting_page.evaluate("values") == [600, 700]
