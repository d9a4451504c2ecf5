"""The page that `volumex export` writes, and the example of a page of one's own."""

import shutil
from urllib.parse import parse_qs

import pytest
from chromium import ScriptError, decode_png
from phantoms import HOSTILE
from pytest import approx
from screen import EXAMPLES


def labelled(label):
    return f"""document.querySelector('[aria-label="{label}"]')"""


def with_text(tag, text):
    return f"[...document.querySelectorAll('{tag}')].find(each => each.textContent === '{text}')"


def open_page(page, site, name="study", fragment=""):
    page.open("about:blank")
    page.open(f"{(site / name).as_uri()}.html{fragment}")
    page.evaluate("await view.scene.loaded; 0")


def test_the_address_keeps_the_view(page, site):
    state = """[view.azimuth, view.zoom, ...view.scene.cursor.position, axial.zoom,
                document.body.dataset.layout, ...view.scene.volumes.flatMap(volume =>
                  [volume.window, volume.thresholdSet, volume.transferFunction.rows])]"""
    page.resize(300, 240)
    open_page(page, site)
    page.evaluate("await view.ready")
    assert page.evaluate("location.hash") == ""
    page.drag((100, 100), (130, 100))
    page.click(page.point(with_text("button", "Axial")))
    page.evaluate("""const [volume] = view.scene.volumes;
        view.scene.cursor.position = [2, -4, 6.5];
        volume.set({threshold: 7, thresholdSet: false, window: 123});
        volume.transferFunction.setRow(1, {visible: false});
        volume.transferFunction.setRow(-1, {curves: [[], [], [], [100, 0, 300, 0.5], []]});
        axial.zoom = 2""")
    fragment = page.wait_for("location.hash.includes('axial.zoom') && location.hash")
    azimuth, *rest = page.evaluate(state)
    assert azimuth > 30 and float(parse_qs(fragment[1:])["azimuth"][0]) == approx(azimuth, rel=1e-5)

    open_page(page, site, fragment=fragment)
    assert page.evaluate(state) == [approx(azimuth, rel=1e-5), *rest]
    page.evaluate("location.hash = 'azimuth=5&layout=coronal'")
    page.wait_for("view.azimuth === 5")
    assert page.evaluate("[axial.zoom, view.scene.volumes[0].transferFunction.getRow(1).visible]") \
        == [1, True]
    assert all(address.startswith(("file:", "about:")) for address in page.requests)


def test_a_damaged_address_loses_only_its_bad_parts(page_without_webgl, site):
    open_page(page_without_webgl, site, fragment="#zoom=-1&azimuth=12&layout=x&__proto__=1"
              "&9.window=3&0.window=&0.rows=[[1],{%22curves%22:7}]&elevation=%ZZ")
    assert page_without_webgl.evaluate(
        "[view.zoom, view.azimuth, view.elevation, document.body.dataset.layout]"
    ) == [1, 12, 0, "3d"]


def test_without_webgl_there_is_a_still_picture_a_reason_and_slices(page_without_webgl, site):
    page = page_without_webgl
    open_page(page, site)
    with pytest.raises(ScriptError, match="WebGL 2"):
        page.evaluate("await view.ready")
    assert "WebGL 2" in page.evaluate("view.shadowRoot.querySelector('[role=status]').textContent")
    x, y = map(int, page.point("view"))
    page.wait_until(lambda now: now[y, x - 20, 0] > 80 and now[y, x + 20, 2] > 80, "the still")
    page.click(page.point(with_text("button", "Axial")))
    assert decode_png(page.evaluate("await axial.capture(40, 40)"))[20, 20, :3].max() > 100


def test_names_stay_text(page_without_webgl, site):
    page = page_without_webgl
    page.resize(1000, 700)
    open_page(page, site)
    page.click(page.point(with_text("summary", "Labels")))
    page.click(page.point("axial", 0.6))
    page.wait_for("document.querySelectorAll('.labels > :not(p)').length === 2")
    assert page.evaluate("""[document.title, document.querySelector("h1").textContent,
        readout.textContent.split("  ·")[0], ...[".labels > :nth-child(2)", "volumex-tf-gradient"]
          .map(each => document.querySelector(each).shadowRoot.querySelector("span").textContent)
        ]""") == [HOSTILE] * 5
    assert page.evaluate("[typeof hit, document.images.length]") == ["undefined", 0]


def test_labels_are_found_and_hidden_and_all_is_restored(page_without_webgl, site):
    page = page_without_webgl
    shown = "[1, 2].map(id => view.scene.volumes[0].transferFunction.getRow(id).visible)"
    page.resize(1000, 700)
    open_page(page, site)
    page.click(page.point(with_text("summary", "Labels")))
    page.click(page.point(labelled("Find a label")))
    for key in "ha r":
        page.key(key)
    page.click(page.point(with_text("button", "None")))
    page.click(page.point(with_text("button", "Left")))
    assert page.evaluate(f"[view.azimuth, ...{shown}]") == [-90, False, True]
    page.click(page.point("restore"))
    assert page.evaluate(f"[view.azimuth, ...{shown}]") == [0, True, True]
    page.wait_for("location.hash === ''")


@pytest.mark.parametrize("width, height", [(320, 568), (740, 360)])
def test_on_a_phone_all_fits_and_every_control_has_a_name(page_without_webgl, site, width, height):
    page = page_without_webgl
    page.resize(width, height, phone=True)
    open_page(page, site, "series")
    for control in with_text("button", "Sagittal"), "adjust", "play":
        page.touch([page.point(control)], [page.point(control)], steps=0)
    page.wait_for("view.frame > 0 && !panel.hidden")
    assert page.evaluate("""
        [...document.querySelectorAll("nav *, #tools > *, footer :not(span), aside")]
        .map(each => each.getBoundingClientRect())
        .filter(box => box.right > innerWidth || box.bottom > innerHeight).length""") == 0
    assert page.evaluate("innerWidth") == width and page.box("sagittal")[3] > 100

    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
    roles = {"button", "slider", "checkbox", "combobox", "spinbutton", "application", "ColorWell"}
    controls = [node for node in page.call("Accessibility.getFullAXTree")["nodes"]
                if not node["ignored"] and node["role"]["value"] in roles]
    assert len(controls) > 30
    assert [node["role"] for node in controls if not node["name"]["value"]] == []


def test_the_example_form_drives_the_elements_and_follows_them(page_without_webgl, site, tmp_path):
    page = page_without_webgl
    folder = shutil.copytree(EXAMPLES / "web", tmp_path / "web")
    shutil.copytree(site / "study_files", folder / "head_files")
    page.open(folder / "index.html")
    page.wait_for("structure.length === 3")
    for field in "structure", "azimuth", "plane":
        page.evaluate(f"{field}.focus()")
        page.key("End")
    assert page.evaluate("""[head.scene.volumes[0].highlightedLabel, head.azimuth,
        document.querySelector("volumex-slice-view").plane]""") == [2, 180, "sagittal"]
    assert page.evaluate("head.azimuth = 45; azimuth.value") == "45"
    page.click(page.point("document.querySelector('volumex-slice-view')"))
    assert page.evaluate("document.querySelector('output').value").startswith(HOSTILE)
