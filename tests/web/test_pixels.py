"""The page's picture against the CPU's, feature by feature.

Each case compiles a shader, which is what takes the time, so features that can share one do.
"""

import os

import numpy as np
import pytest
from PIL import Image
from studio import (
    GRADIENT_OPACITY, Studio, Volumex, add_volume, blobs, lumps, new_scene, on_cpu, psnr, ramp,
)

LEAST_DECIBELS = 38
TURNED = [[1.7, -0.9, 0, 30], [0.9, 1.7, 0, -5], [0, 0, 2.6, 12], [0, 0, 0, 1]]
CASES = {}


def case(make):
    CASES[make.__name__] = make
    return make


@pytest.fixture(scope="module")
def studio(browser, tmp_path_factory):
    opened = Studio(browser, tmp_path_factory.mktemp("pixels"))
    yield opened
    opened.close()


def first(scene):
    return scene.list_volumes()[0]


def regions(shape=(40, 44, 36)):
    """Labels 3, 7 and 900."""
    insides = [blobs(shape, seed) > 0.55 for seed in (1, 2, 3)]
    return np.select(insides, [3, 7, 900]).astype(np.int16)


def labelled(**properties):
    scene = lumps()
    first(scene).set_properties(labels=Volumex.Buffer.from_numpy(regions(), spacing=(2, 2, 2.5)),
                                color_all_labels=True, **properties)
    return scene


def ball(label=3, **properties):
    labels = Volumex.Buffer.from_numpy(regions(), spacing=(2, 2, 2.5))
    surface = Volumex.Surface.new_from_label(labels, label, None)
    surface.set_properties(**properties)
    return surface


def two_volumes(role="matter", **properties):
    scene = lumps(opacity=0.25, **properties)
    add_volume(scene, blobs((24, 30, 30), 5), [(0.3, 0, 0.6, 0, 0), (1, 0.3, 1, 0.3, 0.9)],
               matrix=TURNED, role=role, opacity=0.8)
    return scene


for mode in ["composite", "additive", "first-hit", "min-opacity", "max-opacity", "maximum",
             "average"]:
    CASES[mode] = lambda mode=mode: lumps(0.05 if mode == "additive" else 0.9, blend_mode=mode)


@case
def minimum():
    scene = new_scene(blend_mode="minimum")
    add_volume(scene, (255 - 255 * blobs()).astype(np.uint8), [(0, 1, 1, 0, 1), (230, 0, 0, 1, 0)])
    return scene


@case
def automatic_look_stretched_and_rolled():
    scene = new_scene(scale_x=1.3, scale_z=0.8, light_azimuth=-50, ambient_color="#403020")
    add_volume(scene, (255 * blobs()).astype(np.uint8), matrix=TURNED)
    scene.props.camera.set_properties(roll=25, pan_x=6, pan_y=-4)
    return scene


@case
def specular_in_perspective_with_fog_and_a_box():
    scene = lumps(mode="specular", fog="exp", fog_color="#8090a0", show_boundary_box=True,
                  gradient_method="sobel", shininess=12)
    scene.props.camera.set_properties(projection="perspective", field_of_view=60, zoom=1.1)
    return scene


@case
def from_inside_with_near_and_far_planes():
    scene = lumps(0.1, slices=90)
    scene.props.camera.set_properties(projection="perspective", field_of_view=90, zoom=3,
                                      near_plane=8, far_plane=70)
    return scene


@case
def depth_shading_behind_every_kind_of_clip():
    scene = lumps(0.95, depth_shading=1)
    for clip, invert in [(Volumex.Clip.new_plane(-0.2, -0.1, -1, 90), False),
                         (Volumex.Clip.new_box(55, 65, 60, 30, 40, 30), True),
                         (Volumex.Clip.new_sphere(35, 40, 45, 52), False),
                         (Volumex.Clip.new_cylinder(25, 55, 40, 9, 200), True),
                         (Volumex.Clip.new_prism(50, 40, 30, 12, 150, 5), True)]:
        clip.props.invert = invert
        clip.set_up(0.3, 1, 0.4) if invert else None
        scene.add_clip(clip)
    return scene


@case
def signed_shorts_pre_integrated():
    scene = new_scene(pre_integration=True, step=4, mode="classified")
    add_volume(scene, (4000 * blobs() - 1000).astype(np.int16), ramp(-1000, 3000))
    return scene


@case
def floats_with_holes_and_the_cubic_filter():
    scene, values = new_scene(filter="cubic"), blobs((20, 22, 18))
    values[8:12, 10:, 8:14] = np.nan
    values[14, 14, 12] = np.inf
    add_volume(scene, values, ramp(0, 1))
    return scene


@case
def gradient_opacity_and_an_alpha_test():
    scene = lumps(0.9, alpha_test="greater", alpha_threshold=0.1, filter="nearest")
    first(scene).props.transfer_function.set_curve(-1, GRADIENT_OPACITY, [(0, 0), (9, 1)])
    return scene


@case
def colours():
    scene = new_scene()
    channels = np.stack([blobs(seed=n) ** 2 for n in (1, 2, 3)], -1)
    add_volume(scene, (255 * channels).astype(np.uint8))
    return scene


CASES["labels"] = lambda: labelled(surroundings=0.3)
CASES["a_label_isolated_and_trimmed"] = lambda: labelled(highlighted_label=7, trim=40)
CASES["a_label_in_colour"] = lambda: labelled(highlighted_label=3, highlight_mode="color")


@case
def labels_that_overlap_or_are_hidden():
    scene = labelled(surroundings=0.2)
    first(scene).props.labels.set_overlap(900, [3, 7])
    first(scene).props.transfer_function.set_color(7, "rgba(0, 200, 255, 0.2)")
    first(scene).props.transfer_function.set_visible(3, False)
    return scene


@case
def smooth_labels_on_their_own_grid():
    scene = labelled(surroundings=0.2)
    scene.props.smooth_labels = True
    first(scene).props.labels = Volumex.Buffer.from_numpy(regions((24, 30, 30)), matrix=TURNED)
    return scene


@case
def labels_alone():
    scene = new_scene()
    scene.props.secondary = Volumex.Buffer.from_numpy(regions())
    return scene


CASES["two_volumes"] = lambda: two_volumes(depth_shading=0.8)
CASES["a_tint"] = lambda: two_volumes("tint")
CASES["two_projections"] = lambda: two_volumes(blend_mode="maximum")
CASES["cel_style"] = lambda: lumps(0.95, render_style="cel")
CASES["samples_through_a_filter"] = lambda: lumps(pixel_samples=4, pixel_filter="mitchell", step=5)
CASES["few_samples_along_a_ray"] = lambda: lumps(ray_samples=12)
CASES["anaglyph"] = lambda: lumps(stereo="anaglyph")
CASES["side_by_side"] = lambda: lumps(stereo="side-by-side")


@case
def a_frame_of_a_series():
    scene = new_scene()
    scene.add_numpy(np.stack([255 * blobs(seed=n) for n in range(3)]).astype(np.uint8), time_axis=0)
    scene.props.frame = 2
    return scene


@case
def opaque_surfaces_that_are_clipped_flat_or_mirrored():
    scene = lumps(0.08, mode="specular")
    mirrored = ball(900, color="gold")
    mirrored.set_matrix([[-1, 0, 0, 70], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])
    for surface in ball(3, color="tomato", clipped=True), ball(7, smooth=False), mirrored:
        scene.add_surface(surface)
    scene.add_clip(Volumex.Clip.new_plane(0, -1, 0, 55))
    scene.props.camera.props.projection = "perspective"
    return scene


@case
def a_surface_alone():
    scene = new_scene()
    scene.add_surface(ball(color="tomato"))
    return scene


@case
def a_translucent_surface_and_markers():
    scene = lumps(0.08)
    scene.add_surface(ball(color="cyan", opacity=0.4))
    scene.add_marker(Volumex.Marker.new_with_text("Within", 35, 40, 45))
    scene.add_marker(Volumex.Marker(position_x=10, position_y=0, position_z=70, on_top=True))
    return scene


SHADOWS = dict(illumination="shadows", light_azimuth=-60, light_elevation=35)
CASES["sharp_shadows_unlit"] = lambda: lumps(0.3, mode="classified", shadow_softness=0, **SHADOWS)


@case
def soft_shadows_of_volumes_clips_and_surfaces():
    scene = two_volumes(mode="specular", shadow_softness=20, **SHADOWS)
    scene.add_surface(ball(color="tomato"))
    scene.add_surface(ball(7, color="cyan", opacity=0.4))
    scene.add_clip(Volumex.Clip.new_plane(0, -1, 0, 70))
    return scene


def measured(on_top):
    """The sphere is buried, so that its caption is hidden unless it is on top."""
    scene = lumps(0.95, show_cursor=True, cursor_on_top=on_top)
    line = Volumex.Measurement.from_points("curve", [(0, 0, 10), (60, 70, 30), (20, 60, 90)])
    line.props.name = "Path"
    for measurement in (line, Volumex.Measurement.new_sphere(35, 42, 45, 3),
                        Volumex.Measurement.new_box(50, 60, 70, 30, 20, 20)):
        measurement.props.on_top = on_top
        scene.add_measurement(measurement)
    return scene


def check(name, picture, expected):
    if folder := os.environ.get("VOLUMEX_KEEP_PICTURES"):
        Image.fromarray(np.hstack([picture, expected])).save(f"{folder}/{name}.png")
    print(f"{name}: {psnr(picture, expected):.1f} dB")
    assert expected[..., :3].std(axis=(0, 1)).max() > 10, "the case shows next to nothing"
    assert psnr(picture, expected) >= LEAST_DECIBELS


@pytest.mark.parametrize("name", CASES)
def test_the_page_draws_what_the_cpu_does(studio, name):
    scene = CASES[name]()
    check(name, studio.draw(scene), on_cpu(scene))


@pytest.mark.parametrize("on_top", [False, True])
def test_measurements_and_the_crosshair(studio, on_top):
    scene = measured(on_top)
    studio.load(scene)
    check(f"marks-{on_top}", studio.capture("scene", 400, 300), on_cpu(scene, 400, 300))
