"""The three editors, under the pointer and the keys."""

import pytest
from chromium import ScriptError
from pytest import approx

EDITORS = """<volumex-tf-graph id=graph SRC style="height:260px"></volumex-tf-graph>
    <volumex-tf-select-color id=color for=graph label-id=1></volumex-tf-select-color>
    <volumex-tf-gradient id=gradient for=graph label-id=2 caption="Left"></volumex-tf-gradient>
    <volumex-slice-view id=slice for=graph style="width:100px" label-opacity=1
                        show-cursor=false></volumex-slice-view>"""


@pytest.fixture
def tab(lasting_page, show):
    lasting_page.resize(400, 520)
    show(lasting_page, EDITORS)
    lasting_page.evaluate("""globalThis.rows = graph.transferFunction;
        rows.setRow(-1, {curves: [[0, 1], [0, 1], [0, 1], [200, 0, 400, 0.25, 600, 1], []]});
        globalThis.changes = [];
        document.addEventListener("change",
                                  ({target}) => target !== slice && changes.push(target.id));
        await slice.ready""")
    return lasting_page


def part(editor, selector):
    return f"{editor}.shadowRoot.querySelector('{selector}')"


def curve(tab, label=-1, channel=3):
    return tab.evaluate(f"rows.getRow({label}).curves[{channel}]")


def handle(tab, number):
    """Where a point of the graph is drawn."""
    return tab.point(f"graph.shadowRoot.querySelectorAll('circle')[{number}]")


def enter(tab, element, value):
    """The browser's own colour chooser cannot be driven, so this sends what it would."""
    tab.evaluate(f"""{element}.value = "{value}";
        for (const type of ["input", "change"]) {element}.dispatchEvent(new Event(type))""")


def test_a_drag_moves_a_point_and_is_one_step_to_undo(tab):
    first, middle, last = (handle(tab, number) for number in range(3))
    assert middle[1] == approx((first[1] + last[1]) / 2, abs=0.1)  # the square-root scale
    tab.drag(middle, ((middle[0] + last[0]) / 2, (middle[1] + last[1]) / 2))
    assert curve(tab) == approx([200, 0, 500, 0.75**2, 600, 1], rel=0.01)
    assert tab.evaluate("changes") == ["graph"] * 4
    tab.key("z", ["Control"])
    assert curve(tab) == [200, 0, 400, 0.25, 600, 1]
    tab.key("Z", ["Control", "Shift"])
    assert curve(tab)[2] == approx(500, rel=0.01)


def test_escape_cancels_a_drag_and_a_point_stops_at_its_neighbour(tab):
    end = (390, handle(tab, 1)[1])
    tab.drag(handle(tab, 1), end, release=False)
    assert curve(tab)[2] == 600
    tab.key("Escape")
    tab.mouse("mouseMoved", (300, 100), "left")
    tab.mouse("mouseReleased", end, "left")
    assert curve(tab) == [200, 0, 400, 0.25, 600, 1]


def test_a_click_adds_a_point_and_a_right_click_removes_it(tab):
    place = (handle(tab, 0)[0] + handle(tab, 1)[0]) / 2, handle(tab, 2)[1]
    tab.click(place)
    assert curve(tab) == approx([200, 0, 300, 1, 400, 0.25, 600, 1], rel=0.01)
    tab.click(place, "right")
    assert curve(tab) == [200, 0, 400, 0.25, 600, 1]


def test_the_graph_by_keys_and_fields(tab):
    tab.evaluate("graph._area.focus()")
    for key in "Home", "Insert":
        tab.key(key)
    assert curve(tab) == [200, 0, 300, 0.125, 400, 0.25, 600, 1]
    for key in "Tab", *"350", "Enter":
        tab.key(key)
    assert curve(tab)[2:4] == [350, 0.125]
    tab.evaluate("graph._area.focus()")
    for key in "End", "Delete", "ArrowUp":
        tab.key(key)
    assert len(curve(tab)) == 6 and 0.25 < curve(tab)[5] < 0.3


def test_a_finger_shifts_the_whole_function_by_its_strip(tab):
    tab.call("Emulation.setTouchEmulationEnabled", enabled=True)
    # Controls grow for fingers.
    tab.evaluate("for (const _ of [1, 2]) await new Promise(requestAnimationFrame)")
    _, y = tab.point(part("graph", "rect"))
    tab.touch([(handle(tab, 1)[0], y)], [(handle(tab, 0)[0], y)])
    tab.wait_for("rows.getRow().curves[3][0] < 10")
    assert curve(tab) == approx([0, 0, 200, 0.25, 400, 1], abs=2.5)


def test_a_coloured_point_takes_its_colour_along(tab):
    tab.click(handle(tab, 1))
    enter(tab, part("graph", "[type=color]"), "#ff0000")
    assert curve(tab, channel=1) == [0, 1, 200, 1, 400, 0, 600, 1]
    tab.key("ArrowRight")
    assert curve(tab, channel=1)[4] == curve(tab)[2] > 400


def test_a_label_is_coloured_and_hidden_on_the_slice(tab):
    def seen():
        tab.evaluate("await slice.whenDrawn()")
        x, y = tab.point("slice", 0.35, 0.45)
        return list(tab.picture()[int(y), int(x)])

    assert seen() == [255, 0, 0]
    enter(tab, part("color", "[type=color]"), "#00ff00")
    assert seen() == [0, 255, 0]
    tab.click(tab.point(part("color", "span")))
    assert len(set(seen())) == 1
    assert tab.evaluate("changes") == ["color", "color"]


def test_the_opacity_slider_keeps_the_shape_through_zero(tab):
    tab.evaluate("color.labelId = -1")
    tab.evaluate(f"{part('color', '[type=range]')}.focus()")
    tab.key("Home")
    assert curve(tab) == [200, 0, 400, 0, 600, 0]
    tab.key("End")
    assert curve(tab) == [200, 0, 400, 0.25, 600, 1]


def test_stops_are_added_coloured_moved_and_removed(tab):
    bar = part("gradient", ".bar")
    top = tab.evaluate("gradient.volume._facts.range[1]")
    tab.evaluate("rows.setRow(2, {domain: 'real', curves: [[0, 0], [0, 0], [0, 1], [0, 1], []]})")
    tab.click(tab.point(bar, 0.5))
    enter(tab, part("gradient", "[type=color]"), "#ff0000")
    tab.drag(tab.point(bar, 0.5), tab.point(bar, 0.75))
    assert curve(tab, 2, 0) == approx([0, 0, 0.75 * top, 1], rel=0.01)
    assert curve(tab, 2, 2) == approx([0, 1, 0.75 * top, 0], rel=0.01)
    for _ in range(2):
        tab.key("Delete")
    assert curve(tab, 2, 2) == [0, 1]


def test_editors_need_no_scene_and_share_a_function(tab):
    assert tab.evaluate("""
        const [one, other] = ["graph", "select-color"].map(kind =>
          document.body.appendChild(document.createElement(`volumex-tf-${kind}`)));
        other.transferFunction = one.transferFunction;
        other.addEventListener("change", ({detail}) => rows.setRow(-1, detail.row));
        one._addPoint([0.5, 0.125]);
        rows.getRow().curves[3]""") == [0, 0, 0.5, 0.125, 1, 1]


def test_a_bad_row_is_refused(tab):
    with pytest.raises(ScriptError, match="each y from 0 to 1"):
        tab.evaluate("rows.setRow(-1, {curves: [[], [], [], [0, 2], []]})")
    assert curve(tab) == [200, 0, 400, 0.25, 600, 1]
