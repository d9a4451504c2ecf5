"""<volumex-view>: its properties, and the pointer, fingers and keys on it."""

import numpy as np
import pytest
from chromium import ScriptError, decode_png
from pytest import approx

# With parallel rays and this height, a pixel is 0.5 mm.
VIEW = """<volumex-view id=view SRC projection=parallel view-height=55
                        style="width:160px;height:110px"></volumex-view>"""


@pytest.fixture(scope="module")
def shown(lasting_page, show):
    show(lasting_page, VIEW)
    lasting_page.evaluate("await view.ready")
    return lasting_page


@pytest.fixture
def tab(shown):
    shown.evaluate("""view.scene.reset(); view._settings.reset(); view.focus();
                      view.projection = "parallel"; view.viewHeight = 55""")
    return shown


def camera(tab, *names):
    return tab.evaluate(f"{list(names)}.map(name => view[name])")


def test_a_property_turns_the_picture(tab):
    def sides(azimuth):
        tab.evaluate(f"view.azimuth = {azimuth}")
        picture = decode_png(tab.evaluate("await view.capture(80, 55)")).astype(int)
        assert picture.shape == (55, 80, 4)
        return [np.sign(picture[27, x, 0] - picture[27, x, 2]) for x in (30, 50)]

    assert sides(0) == [1, -1]  # The patient's right, which is red, is on the left.
    assert sides(180) == [-1, 1]


def test_the_screen_follows_a_change(tab):
    tab.evaluate("view.backgroundColor = 'rgb(0 255 0)'; await view.whenDrawn()")
    assert list(tab.picture()[8, 8]) == [0, 255, 0]


@pytest.mark.parametrize("script, message", [
    ("view.zoom = 0", "zoom must be from 0.001 to 10000"),
    ("view.azimuth = NaN", "azimuth must be a number"),
    ("view.blendMode = 'mip'", "blendMode must be one of composite"),
    ("view.backgroundColor = 'reed'", "backgroundColor must be a colour"),
    ("view.camera.set({azimuth: 5, azimut: 1})", "no property “azimut”"),
    ("await view.capture(10, -1)", "1 to 16384 pixels"),
])
def test_a_bad_value_is_refused_and_changes_nothing(tab, script, message):
    before = tab.evaluate("[view.scene.properties, view.camera.properties]")
    with pytest.raises(ScriptError, match=message):
        tab.evaluate(script)
    assert tab.evaluate("[view.scene.properties, view.camera.properties]") == before


def test_a_drag_across_the_shorter_side_turns_by_220_degrees(tab):
    tab.drag((20, 50), (42, 50))
    assert camera(tab, "azimuth", "elevation", "roll") == approx([44, 0, 0], abs=1e-6)


def test_upright_drags_stop_at_the_pole(tab):
    tab.evaluate("view.keepUpright = true")
    tab.drag((50, 20), (60, 100))
    assert camera(tab, "azimuth", "elevation", "roll") == approx([20, 90, 0])


@pytest.mark.parametrize("how", [{"button": "middle"}, {"hold": ["Shift"]}])
def test_panning_keeps_a_point_under_the_pointer(tab, how):
    tab.drag((80, 55), (100, 65), **how)
    assert tab.evaluate("view.project([0, 0, 0])") == approx([100, 65])


def test_the_wheel_zooms(tab):
    tab.wheel((80, 55), -200)
    tab.wait_for("view.zoom !== 1")
    assert camera(tab, "zoom") == approx([1.12**2])


def test_keys(tab):
    for key in "ArrowRight", "ArrowRight", "+":
        tab.key(key)
    assert camera(tab, "azimuth", "zoom") == approx([10, 1.12])
    tab.key("Home")
    assert camera(tab, "azimuth", "zoom") == [0, 1]


def test_nothing_moves_without_enable_mouse(tab):
    tab.evaluate("view.enableMouse = false")
    tab.drag((20, 50), (60, 50))
    tab.key("ArrowRight")
    assert camera(tab, "azimuth") == [0]


def test_a_click_picks_the_near_side_and_moves_the_cursor(tab):
    tab.evaluate("""view.clickMovesCursor = true; globalThis.picked = null;
        document.addEventListener("picked", ({detail}) => picked = detail.position)""")
    tab.click((64, 55))
    x, y, z = tab.wait_for("picked")
    assert (x, z) == approx((8, 0), abs=0.5) and 8 < y < 18
    assert tab.evaluate("view.scene.cursor.position") == [x, y, z]
    assert tab.evaluate("view.scene.describe(picked)").startswith("Right half")


def test_fingers_turn_pinch_and_pan(tab):
    tab.call("Emulation.setTouchEmulationEnabled", enabled=True, maxTouchPoints=5)
    tab.touch([(20, 50)], [(64, 50)])
    tab.wait_for("Math.abs(view.azimuth - 88) < 1e-3")
    tab.touch([(60, 55), (100, 55)], [(40, 55), (120, 55)])
    tab.wait_for("Math.abs(view.zoom - 2) < 1e-3")
    tab.touch([(60, 30), (100, 30)], [(60, 70), (100, 70)])
    tab.wait_for("Math.abs(view.panY - 10) < 0.5")
    assert camera(tab, "azimuth", "zoom") == approx([88, 2], abs=1e-3)
    tab.call("Emulation.setTouchEmulationEnabled", enabled=False)


def test_what_is_set_before_the_scene_arrives_wins(tab):
    assert tab.evaluate("""
        const early = document.createElement("volumex-view");
        early.azimuth = 30;
        early.src = "study_files/scene.js";
        early.depthShading = "0.25";
        await early.scene.loaded;
        [early.azimuth, early.depthShading, view.azimuth]""") == [30, 0.25, 0]


def test_a_view_goes_on_after_it_is_moved(tab):
    tab.evaluate("""const moved = view; moved.remove(); moved.backgroundColor = "red";
                    document.body.prepend(moved); await moved.whenDrawn()""")
    assert list(tab.picture()[8, 8]) == [255, 0, 0]


def test_twenty_views_each_have_their_own_picture(tab):
    views = tab.evaluate("""
        const many = Array.from({length: 20}, (_, index) => {
          const other = document.createElement("volumex-view");
          other.style = "float:left;width:40px;height:30px";
          other.setAttribute("own-camera", "");
          other.setAttribute("for", "view");
          other.setAttribute("azimuth", index % 2 ? 90 : -90);
          return document.body.appendChild(other);
        });
        await Promise.all(many.map(other => other.ready));
        many.map(other => [other.offsetTop + 15, other.offsetLeft + 20])""")
    picture = tab.picture().astype(int)
    assert [picture[y, x, 0] > picture[y, x, 2] + 20 for y, x in views] == [False, True] * 10
    assert [picture[y, x, 2] > picture[y, x, 0] + 20 for y, x in views] == [True, False] * 10
    assert tab.evaluate("many.forEach(other => other.remove()); view.azimuth") == 0


def test_a_missing_scene_is_told_of(page, show):
    show(page, "<volumex-view id=view></volumex-view>")
    with pytest.raises(ScriptError, match="gone.js"):
        page.evaluate("view.src = 'gone.js'; await view.ready")
    assert "gone.js" in page.evaluate("view.shadowRoot.querySelector('[role=status]').textContent")


def test_a_volume_past_the_limits_is_shown_smaller_with_the_reason(page, show):
    page.before_load("""const {prototype} = WebGL2RenderingContext, ask = prototype.getParameter;
        prototype.getParameter = function (name) {
          return name === this.MAX_3D_TEXTURE_SIZE ? 16 : ask.call(this, name);
        }""")
    show(page, VIEW)
    page.evaluate("await view.ready")
    assert "16" in page.evaluate("view.shadowRoot.querySelector('[role=status]').textContent")
    assert page.picture()[80, 70].max() > 50
