"""The renderer on devices that lack things or fail, and as a picture is edited and refined."""

import hashlib

import numpy as np
import pytest
from chromium import ScriptError, decode_png
from studio import (
    OPACITY, SIDE, Studio, Volumex, add_volume, blobs, lumps, new_scene, on_cpu, psnr, ramp,
)

# It keeps every WebGL context in `contexts`, and lets `device` hide extensions and lower limits.
DEVICE = """
var contexts = [], device = {hidden: [], limits: {}, absent: false};
const {getContext} = HTMLCanvasElement.prototype;
const {getExtension, getParameter} = WebGL2RenderingContext.prototype;
HTMLCanvasElement.prototype.getContext = function (kind, options) {
  if (kind !== "webgl2") return getContext.call(this, kind, options);
  if (device.absent) return null;
  contexts.push(getContext.call(this, kind, options));
  return contexts.at(-1);
};
WebGL2RenderingContext.prototype.getExtension = function (name) {
  return device.hidden.includes(name) ? null : getExtension.call(this, name);
};
WebGL2RenderingContext.prototype.getParameter = function (name) {
  const key = Object.keys(device.limits).find((key) => this[key] === name);
  return device.limits[key] ?? getParameter.call(this, name);
};
var loseContext = () => contexts.at(-1).getExtension("WEBGL_lose_context").loseContext();

/* A painter, with what it has reported, and `until` to wait for a kind of picture. */
function paint(snapshot, side) {
  const view = {canvas: document.createElement("canvas"), reports: [], heard() {}};
  view.painter = new Volumex._internal.Painter(view.canvas, (status) => {
    view.reports.push(status);
    view.heard(status);
  });
  view.until = (picture) => new Promise((resolve, reject) => view.heard = (status) => {
    if (status.error) reject(new Error(status.error));
    if (status.picture === picture) resolve();
  });
  view.painter.show(snapshot, side, side);
  return view;
}
"""


@pytest.fixture
def studio(browser, tmp_path):
    opened = Studio(browser, tmp_path, DEVICE)
    yield opened
    opened.close()


def shown(studio):
    return decode_png(studio.page.evaluate("view.canvas.toDataURL()"))


def test_every_type_is_decoded_exactly(studio):
    """The first is large enough for several pieces."""
    random, scene, arrays = np.random.default_rng(2), new_scene(), []
    for dtype in "int16 uint8 int8 uint16 uint32 int32 float32".split():
        shape = (7, 9, 11) if arrays else (70, 128, 128)
        values = np.indices(shape).sum(0) + random.uniform(0, 1, shape)
        if dtype != "float32":
            values = np.iinfo(dtype).min + values * (2 ** (8 * np.dtype(dtype).itemsize) / 330)
        arrays.append(values.astype(dtype))
        add_volume(scene, arrays[-1], visible=False)
    studio.load(scene)
    for index, array in enumerate(arrays):
        digest = studio.page.evaluate(f"""
            var {{values}} = await scene.volumes[{index}].data.load(0);
            [...new Uint8Array(await crypto.subtle.digest("SHA-256", values.data))]""")
        assert bytes(digest) == hashlib.sha256(array).digest(), array.dtype


@pytest.mark.parametrize("hidden", [["EXT_texture_norm16"],
                                    ["EXT_texture_norm16", "OES_texture_float_linear"]])
def test_sixteen_bits_stay_exact(studio, hidden):
    """The look tells 60001 from 60000 and 60002, which half floats would round to one number."""
    scene = new_scene(mode="classified")
    add_volume(scene, (60000 + np.minimum(3 * blobs(), 2)).astype(np.uint16),
               [(60000.4, 1, 0, 0, 0), (60001, 1, 0, 0, 0.1), (60002, 0, 1, 0, 0.9)])
    studio.page.evaluate(f"device.hidden = {hidden}")
    picture = studio.draw(scene)
    assert (picture[..., 0] > 100).any() and (picture[..., 1] > 100).any()
    assert psnr(picture, on_cpu(scene)) > 45


def test_a_device_with_a_gpu_draws_the_same(studio):
    """It has half floats for gradients, casts every ray, and keeps its canvases on the device."""
    scene = lumps(show_cursor=True, cursor_on_top=True)
    studio.page.evaluate('device.hidden = ["WEBGL_debug_renderer_info"]')
    assert psnr(studio.draw(scene), on_cpu(scene)) > 42


def test_an_edit_of_the_look_is_followed_by_skipping_and_depth_shading(studio):
    scene = lumps(0.95, depth_shading=1)
    look = scene.list_volumes()[0].props.transfer_function
    look.set_curve(-1, OPACITY, [(170, 0), (180, 1)])
    studio.load(scene)
    studio.page.evaluate(f"var view = paint(scene, {SIDE}); await view.painter.whenFull()")
    look.set_curve(-1, OPACITY, [(30, 0), (40, 1)])
    picture = decode_png(studio.page.evaluate(f"""
        var edited = {{...scene, volumes: scene.volumes.map((volume) => (
            {{...volume, rows: structuredClone(volume.rows)}}))}};
        edited.volumes[0].rows[0].curves[3] = [30, 0, 40, 1];
        view.painter.show(edited, {SIDE}, {SIDE});
        await view.until("full");
        view.canvas.toDataURL()"""))
    assert psnr(picture, on_cpu(scene)) > 45


def test_a_view_goes_from_coarse_to_refined(studio):
    scene = new_scene(mode="classified", pixel_samples=32)
    add_volume(scene, np.kron((255 * blobs()).astype(np.uint8), np.ones((3, 3, 3), np.uint8)),
               [(90, 1, 1, 1, 0), (100, 1, 0.5, 0, 1)], spacing=(1, 1, 1))
    studio.load(scene)
    assert studio.page.evaluate("""var view = paint(scene, 48); await view.until("refined");
        view.reports.map((status) => status.picture)""") == ["coarse", "full", "refined"]
    assert psnr(shown(studio), on_cpu(scene, 48, 48)) > 45


def test_the_first_picture_comes_before_the_rest_of_the_file(studio):
    """The file is cut short after the coarse level, as it is while the rest is on its way."""
    scene = new_scene()
    add_volume(scene, (255 * blobs((104, 104, 104))).astype(np.uint8), ramp(opacity=0.1))
    text = Volumex.WebPage(scene=scene, still_width=8, still_height=8).compute_text(None)
    (studio.folder / "short.html").write_text(text[:text.rindex('<script type="text/plain"')])
    studio.page.open(studio.folder / "short.html")
    reports = studio.page.evaluate("""
        var view = paint(await Volumex._internal.loadDocument("#volumex-scene"), 64);
        await view.painter.whenFull().catch(() => {});
        view.reports""")
    assert reports[0]["picture"] == "coarse" and "cut short" in reports[-1]["error"]
    assert psnr(shown(studio), on_cpu(scene, 64, 64)) > 35


def test_many_views_share_one_context_and_outlive_it(studio):
    scene = lumps()
    studio.load(scene)
    assert studio.page.evaluate("""
        var views = Array.from({length: 20}, () => paint(scene, 16));
        await Promise.all(views.map((view) => view.painter.whenFull()));
        views.forEach((view) => view.painter.release());
        contexts.length""") == 1

    # It is lost at rest, and the next one in the middle of a picture.
    studio.page.evaluate(f"""
        loseContext();
        var view = views[0], {{flush}} = WebGL2RenderingContext.prototype;
        WebGL2RenderingContext.prototype.flush = () => {{
            WebGL2RenderingContext.prototype.flush = flush;
            loseContext();
        }};
        view.painter.show(scene, {SIDE}, {SIDE});
        await view.painter.whenFull();
        view.painter.release()""")
    assert psnr(shown(studio), on_cpu(scene)) > 45
    assert studio.page.evaluate("contexts.length") == 3
    notices = studio.page.evaluate("view.reports.map((status) => status.notice)")
    assert "reset" in str(notices) and notices[-1] is None


def test_a_volume_past_the_limits_is_shown_smaller(studio):
    scene = lumps()
    studio.page.evaluate("device.limits.MAX_3D_TEXTURE_SIZE = 32")
    studio.load(scene)
    notice = studio.page.evaluate(f"""var view = paint(scene, {SIDE});
        await view.painter.whenFull(); view.painter.release(); view.reports.at(-1).notice""")
    assert "36×44×40" in notice and "32×32×32" in notice
    assert 30 < psnr(shown(studio), on_cpu(scene)) < 60


def test_with_few_texture_units_the_light_goes_first(studio):
    scene = new_scene()
    for seed in range(3):
        add_volume(scene, blobs((12, 12, 12), seed), [(0.6, seed / 3, 1, 0, 0), (1, 1, 0, 1, 0.3)])
    studio.page.evaluate("device.limits.MAX_TEXTURE_IMAGE_UNITS = 8")
    studio.load(scene)
    notice = studio.page.evaluate(f"""var view = paint(scene, {SIDE});
        await view.painter.whenFull(); view.painter.release(); view.reports.at(-1).notice""")
    scene.props.mode = "classified"
    assert "cannot light" in notice and psnr(shown(studio), on_cpu(scene)) > 45


def test_a_pick_finds_a_face_of_a_block(studio):
    scene = new_scene()
    add_volume(scene, np.full((10, 10, 10), 9, np.uint8), [(0, 1, 1, 1, 1)], spacing=(1, 1, 1))
    scene.props.camera.set_properties(azimuth=0, elevation=0)
    studio.load(scene)
    point, nothing = studio.page.evaluate(
        "[await Volumex._internal.pick(scene, 90, 90, 45, 45),"
        " await Volumex._internal.pick(scene, 900, 90, 1, 1)]")
    np.testing.assert_allclose(point, [4.5, 9.5, 4.5], atol=0.3)
    assert nothing is None


def test_each_failure_says_why(studio):
    studio.load(lumps())
    [piece] = (studio.folder / "scene0_files").glob("?" * 16 + ".js")
    text = piece.read_text()
    for contents, cause in [("", "could not be loaded"), (text.replace("A", "B"), "damaged")]:
        piece.write_text(contents)
        with pytest.raises(ScriptError, match=cause):
            studio.capture()
    piece.write_text(text)
    studio.page.evaluate("device.absent = true")
    with pytest.raises(ScriptError, match="no WebGL 2"):
        studio.page.evaluate("await paint(scene, 16).painter.whenFull()")
    studio.page.evaluate("device.absent = false")
    with pytest.raises(ScriptError, match="pixels a side"):
        studio.capture("scene", 0, 10)


def test_the_still_picture_is_the_cpus(studio):
    scene = lumps(background_color="transparent")
    Volumex.WebPage(scene=scene, separate_data=True, still_width=SIDE, still_height=90).save(
        studio.folder / "still.html", None)
    still = studio.page.evaluate(
        '(await Volumex._internal.loadDocument("still_files/scene.js")).still')
    assert np.array_equal(decode_png(still), on_cpu(scene, SIDE, 90))
