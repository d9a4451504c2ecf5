"""DICOM segmentations, and the layers of 3D Slicer's."""
import os
import struct
from pathlib import Path

import nibabel
import numpy as np
import pytest
from PIL import Image
from pydicom import encaps, uid

from dicoms import item
from segments import (Frame, check_masks, frames_of, labels, measure, read_nrrd, segment,
                      write_image, write_seg)
from volumes import (OBLIQUE, affine, check, info, needs, noise, nrrd_geometry, refuse, succeed,
                     voxels, write_nrrd)

SHAPE = (7, 5, 10)  # a frame of 35 bits ends within a byte
EVEN = {"SliceThickness": 2.5, "SpacingBetweenSlices": 2.5}


@pytest.fixture
def path(tmp_path: Path) -> Path:
    needs("dicom")
    return tmp_path / "seg.dcm"


def speckle(slices: list[int] | range, seed: int = 1) -> np.ndarray:
    return (noise(SHAPE, "uint8", seed) > 128) & np.isin(np.arange(SHAPE[2]), slices)


@pytest.mark.parametrize("slices", [
    {1: [0, 1, 2, 8, 9]}, {1: [0, 9]}, {1: [0, 3, 6, 9]}, {1: range(10), 2: [1, 2]},
    {1: [0, 1], 2: [8, 9]}, {3: [0, 4], 7: [4, 5], 300: [4, 9]},
])
@pytest.mark.parametrize("measures", [EVEN, {"SliceThickness": 2.5}])
def test_frames_that_are_left_out_stay_empty(path: Path, slices: dict[int, list[int]],
                                             measures: dict[str, float]) -> None:
    masks = {number: speckle(own, number) for number, own in slices.items()}
    found = labels(write_seg(path, frames_of(masks, OBLIQUE), measures))
    check_masks(found, masks, OBLIQUE)
    assert found.names == {number: f"part {number}" for number in masks} and not found.warnings


@pytest.mark.parametrize("measures", [{}, {"SliceThickness": 2}, {"SliceThickness": 5},
                                      {"SpacingBetweenSlices": -2.5}, {"SpacingBetweenSlices": 7}])
def test_the_positions_overrule_a_spacing_that_they_do_not_fit(path: Path,
                                                               measures: dict[str, float]) -> None:
    masks = {1: speckle([0, 1, 2, 8, 9])}
    check_masks(labels(write_seg(path, frames_of(masks, OBLIQUE), measures)), masks, OBLIQUE)


def test_the_image_gives_the_spacing_that_the_file_does_not(path: Path) -> None:
    masks = {1: speckle([2, 6])}
    image = write_image(path.with_name("a.nii"), SHAPE, OBLIQUE)
    write_seg(path, frames_of(masks, OBLIQUE), {"SliceThickness": 1.25})
    check_masks(labels(path, "--reference", image), masks, OBLIQUE)


def test_each_of_overlapping_segments_is_measured_whole(path: Path) -> None:
    masks = {number: speckle(range(number % 3, 10), number) for number in range(1, 11)}
    image = write_image(path.with_name("a.nii"), SHAPE, OBLIQUE)
    values = nibabel.load(image).get_fdata()
    write_seg(path, frames_of(masks, OBLIQUE), EVEN)
    rows, alone = measure(image, "--labels", path), measure(path)
    assert list(rows) == list(alone) == list(masks)
    for number, mask in masks.items():
        inside = values[mask]
        assert [rows[number][key] for key in ("voxels", "min", "max", "mean", "sd")] == \
            pytest.approx([mask.sum(), inside.min(), inside.max(), inside.mean(), inside.std()])
        assert rows[number]["centroid"] == pytest.approx(
            nibabel.affines.apply_affine(OBLIQUE, np.argwhere(mask).mean(0)), abs=1e-3)
        assert (alone[number]["voxels"], alone[number]["max"]) == (mask.sum(), number)
    check_masks(labels(path), masks, OBLIQUE)


def test_a_format_without_overlaps_gets_no_ids_of_sets(path: Path) -> None:
    organ, lesion = np.ones(SHAPE, bool), speckle([4, 5])
    write_seg(path, frames_of({1: lesion, 2: organ}, OBLIQUE), EVEN)
    assert "overlap" in succeed("convert", path, path.with_name("flat.nii")).stderr
    check(path, np.where(lesion, 1, 2), OBLIQUE)
    check(path, lesion * 1, OBLIQUE, "--series=layer0")
    check(path, organ * 2, OBLIQUE, "--series=layer1")
    check(path, organ * 1, OBLIQUE, "--label=Part 2")
    refuse("info", path, "--series=layer2", saying="the last one is 1")
    refuse("convert", path, "--label=3", path.with_name("b.nii"), saying="1 (part 1), 2 (part 2)")


def test_a_grid_other_than_that_of_the_image(path: Path) -> None:
    masks = {1: speckle([0, 1, 9]), 2: speckle([1, 5], 2)}
    finer = OBLIQUE @ affine([[0, 0.5, 0], [-0.5, 0, 0], [0, 0, 0.5]], (-0.25, 4.25, -0.25))
    expected = {n: np.kron(mask, np.ones((2, 2, 2)))[:, ::-1].transpose(1, 0, 2)
                for n, mask in masks.items()}
    image = write_image(path.with_name("a.nii"), expected[1].shape, finer)
    write_seg(path, frames_of(masks, OBLIQUE), EVEN)
    check_masks(labels(path, "--reference", image), expected, finer)
    assert measure(image, "--labels", path)[2]["voxels"] == 8 * masks[2].sum()


def test_frames_that_are_cropped_each_in_its_own_way(path: Path) -> None:
    mask, frames = np.zeros(SHAPE, bool), []
    for x, y, z in (0, 0, 0), (4, 3, 0), (2, 1, 1), (0, 3, 9):
        mask[x:x + 3, y:y + 2, z] = tile = speckle([z])[:3, :2, z]
        frames.append(Frame(1, tile, OBLIQUE @ affine(np.eye(3), (x, y, 0)), z))
    check_masks(labels(write_seg(path, frames, EVEN)), {1: mask}, OBLIQUE)


def test_frames_at_one_position_are_joined_with_a_warning(path: Path) -> None:
    first, second = speckle([0, 9]), speckle([9], 2)
    found = labels(write_seg(path, frames_of({1: first}, OBLIQUE) + frames_of({1: second}, OBLIQUE),
                             EVEN))
    check_masks(found, {1: first | second})
    assert "one position" in found.warnings


def test_a_tilted_gantry(path: Path) -> None:
    masks, tilted = {1: speckle([0, 1, 2, 8, 9])}, affine([[1, 0, 0], [0, 1, 0.9], [0, 0, 2.5]])
    check_masks(labels(write_seg(path, frames_of(masks, tilted), EVEN)), masks, tilted)


def test_uneven_frames_keep_their_volume_and_their_gap(path: Path) -> None:
    heights = [0, 1, 2, 3.3, 4.6, 20]
    write_seg(path, [Frame(1, np.ones((4, 4)), np.eye(4), z) for z in heights],
              {"SliceThickness": 1})
    found = labels(path)
    column = found.masks[1][0, 0]
    z = found.matrix[2, 3] + found.matrix[2, 2] * np.arange(len(column))
    assert column[(z < 5.2) | (z >= 19.5)].all() and not column[(z > 5.3) & (z < 19.5)].any()
    assert "unevenly" in found.warnings


def test_frames_at_right_angles(path: Path) -> None:
    coronal = affine([[1, 0, 0], [0, 0, -1], [0, 1, 0]], (0, 2, 0))
    pixels, masks = speckle([0])[..., 0], {1: np.zeros((7, 5, 5)), 2: np.zeros((7, 5, 5))}
    masks[1][..., 0] = masks[2][:, 2] = pixels
    write_seg(path, [Frame(1, pixels, np.eye(4), 0), Frame(2, pixels, coronal, 0)],
              {"SliceThickness": 1})
    check_masks(labels(path), masks, np.eye(4))


def test_frames_with_no_position_lie_on_their_image(path: Path) -> None:
    masks = {1: speckle([3, 8])}
    frames = frames_of(masks, OBLIQUE)
    write_seg(path, frames, {}, PerFrameFunctionalGroupsSequence=[
        item(DerivationImageSequence=[
            item(SourceImageSequence=[item(ReferencedFrameNumber=z + 1)])])
        for *_, z in frames])
    image = write_image(path.with_name("a.nii"), SHAPE, OBLIQUE)
    check_masks(labels(path, "--reference", image), masks, OBLIQUE)


def test_bits_packed_by_run_length(path: Path) -> None:
    masks = {1: speckle([0, 9]), 2: speckle([0, 1], 2)}
    frames = frames_of(masks, OBLIQUE)
    packed = [np.packbits(frame.pixels.ravel("F"), bitorder="little").tobytes() for frame in frames]
    runs = [struct.pack("<2I56xB", 1, 64, len(bits) - 1) + bits for bits in packed]
    write_seg(path, frames, EVEN, syntax=uid.RLELossless, PixelData=encaps.encapsulate(runs))
    check_masks(labels(path), masks, OBLIQUE)


@pytest.mark.parametrize("most", [255, 100, 1])
def test_fractions_count_from_one_half(path: Path, most: int) -> None:
    fractions = {n: noise(SHAPE, "uint8", n).astype(int) % (most + 1) for n in (1, 2)}
    write_seg(path, frames_of(fractions, OBLIQUE), EVEN, "FRACTIONAL", MaximumFractionalValue=most)
    check_masks(labels(path), {n: values / most >= 0.5 for n, values in fractions.items()}, OBLIQUE)
    check(path, fractions[2], OBLIQUE, "--series=fractions", "--frame=1")


@pytest.mark.parametrize("numbers", [(0, 1, 2), (0, 7, 40000)])
def test_label_maps(path: Path, numbers: tuple[int, ...]) -> None:
    data = np.array(numbers)[noise(SHAPE, "uint8") % 3] * speckle([0, 2, 9])
    found = labels(write_seg(path, frames_of({None: data}, OBLIQUE), EVEN, "LABELMAP"))
    check_masks(found, {number: data == number for number in numbers[1:]}, OBLIQUE)
    assert list(found.names) == list(numbers[1:])


def test_a_label_map_may_have_any_background(path: Path) -> None:
    data = np.array([0, 1, 9])[noise(SHAPE, "uint8") % 3]
    write_seg(path, frames_of({None: data}, OBLIQUE), EVEN, "LABELMAP", PixelPaddingValue=9)
    found = labels(path)
    check_masks(found, {1: data == 1, 2: data == 0})
    assert found.names == {1: "part 1", 2: "part 0"}


def test_the_palette_of_a_label_map(path: Path) -> None:
    data, palette = noise(SHAPE, "uint8") % 3, np.array([[0, 0, 0], [200, 40, 90], [0, 255, 51]])
    tags = {"PhotometricInterpretation": "PALETTE COLOR"}
    for name, levels in zip(("Red", "Green", "Blue"), palette.T):
        tags[name + "PaletteColorLookupTableDescriptor"] = [3, 0, 16]
        tags[name + "PaletteColorLookupTableData"] = (levels * 257).astype("<u2").tobytes()
    found = labels(write_seg(path, frames_of({None: data}, OBLIQUE), EVEN, "LABELMAP", **tags))
    check_masks(found, {1: data == 1, 2: data == 2})
    np.testing.assert_allclose([found.colors[1], found.colors[2]], palette[1:] / 255, atol=0.003)


def test_names_and_colors(path: Path) -> None:
    def lab(lightness: float, a: float, b: float) -> list[int]:
        return [round(lightness * 655.35), round((a + 128) * 257), round((b + 128) * 257)]

    write_seg(path, frames_of({n: speckle([n]) for n in range(1, 5)}, OBLIQUE), EVEN,
              SpecificCharacterSet="ISO_IR 192", SegmentSequence=[
                  segment(3, RecommendedDisplayGrayscaleValue=0x8000, SegmentLabel="",
                          SegmentedPropertyTypeCodeSequence=[item(CodeMeaning="Spleen")]),
                  segment(1, RecommendedDisplayCIELabValue=lab(32.30, 79.19, -107.86)),
                  segment(2, RecommendedDisplayCIELabValue=lab(53.24, 80.09, 67.20),
                          SegmentLabel="Печень")])
    found = labels(path)
    assert found.names == {1: "part 1", 2: "Печень", 3: "Spleen", 4: "Segment 4"}
    np.testing.assert_allclose([found.colors[n] for n in (1, 2, 3)],
                               [[0, 0, 1], [1, 0, 0], [0.5] * 3], atol=0.01)


def test_what_cannot_be_read_is_named(path: Path) -> None:
    frames = frames_of({1: speckle([0]), 2: speckle([1])}, OBLIQUE)
    refuse("info", write_seg(path, frames, EVEN, TotalPixelMatrixColumns=99), saying="slide")
    refuse("info", write_seg(path, frames, EVEN, PerFrameFunctionalGroupsSequence=[]),
           saying="no segment")
    far = [Frame(1, np.ones((2, 2)), affine(np.eye(3), (x, 0, 0)), 0) for x in (0, 1e6)]
    refuse("info", write_seg(path, far, EVEN), saying="65,535")


def write_layers(path: Path, layers: np.ndarray, segments: list[tuple[int, int | None]],
                 axis: int = 0) -> Path:
    """A segment is its layer and its value, which the first form of the format does not give."""
    fields = nrrd_geometry(OBLIQUE, **{"before": "none "} if axis == 0 else {"after": " none"})
    fields += "kinds: " + " ".join("list" if i == axis else "domain" for i in range(4))
    for i, (layer, value) in enumerate(segments):
        fields += f"\nSegment{i}_Name:=s{i}\nSegment{i}_Color:={i / 8} 1 0"
        if value is not None:
            fields += f"\nSegment{i}_Layer:={layer}\nSegment{i}_LabelValue:={value}"
    return write_nrrd(path, np.moveaxis(layers, 0, axis), fields + "\n")


@pytest.mark.parametrize("kind, axis", [("uint8", 0), (">i2", 0), ("float32", 3)])
def test_layers_that_use_the_same_values(tmp_path: Path, kind: str, axis: int) -> None:
    layers = (noise((2, *SHAPE), "uint8") % 3).astype(kind)
    layers[1][layers[1] == 2] = 5
    path = write_layers(tmp_path / "a.seg.nrrd", layers, [(0, 1), (1, 1), (0, 2), (1, 5)], axis)
    masks = {1: layers[0] == 1, 2: layers[0] == 2, 5: layers[1] == 5, 6: layers[1] == 1}
    found = labels(path)
    check_masks(found, masks, OBLIQUE)
    assert found.names == {1: "s0", 2: "s2", 5: "s3", 6: "s1"} and found.colors[6] == [0.125, 1, 0]
    assert not found.warnings
    assert {n: row["voxels"] for n, row in measure(path).items()} == \
        {n: mask.sum() for n, mask in masks.items()}
    assert info(path)["components"] == 2


def test_a_layer_for_each_segment(tmp_path: Path) -> None:
    masks = {n: speckle(range(10), n) for n in range(1, 8)}
    layers = np.stack(list(masks.values())).astype("uint8") * 255
    path = write_layers(tmp_path / "a.seg.nrrd", layers, [(i, None) for i in range(7)])
    check_masks(labels(path), masks, OBLIQUE)
    check(path, layers[5], OBLIQUE, "--series=layer5")


def test_both_layers_show_in_their_own_colors(tmp_path: Path) -> None:
    layers = np.zeros((2, 20, 20, 20), "uint8")
    layers[0, 2:12, 5:15, 5:15] = layers[1, 8:18, 5:15, 5:15] = 1
    fields = "kinds: list domain domain domain\n" + "".join(
        f"Segment{i}_ID:=s\nSegment{i}_Color:={color}\nSegment{i}_Layer:={i}\n"
        f"Segment{i}_LabelValue:=1\n" for i, color in enumerate(("1 0 0", "0 1 0")))
    path = write_nrrd(tmp_path / "a.seg.nrrd", layers, fields)
    succeed("render", path, "--size=48x48", "--backend=cpu", "-o", tmp_path / "a.png")
    red, green = np.asarray(Image.open(tmp_path / "a.png"), int).transpose(2, 0, 1)[:2]
    assert (red > green + 60).sum() > 30 and (green > red + 60).sum() > 30


def test_the_reference_moves_labels_but_no_image(tmp_path: Path) -> None:
    mask = np.zeros(SHAPE, "uint8")
    mask[1:6, 1:4, 2:7] = 3
    nibabel.save(nibabel.Nifti1Image(mask, OBLIQUE), tmp_path / "mask.nii")
    shifted = OBLIQUE @ affine(np.eye(3), (1, 0, 2))
    image = write_image(tmp_path / "a.nii", (6, 5, 8), shifted)
    check(tmp_path / "mask.nii", mask[1:, :, 2:], shifted, "--reference", image)
    assert voxels(image, "--reference", tmp_path / "mask.nii")[0].shape == (6, 5, 8)


@pytest.mark.skipif("VOLUMEX_CORPUS" not in os.environ, reason="needs the corpus")
def test_the_samples_of_dcmqi() -> None:
    needs("dicom")
    folder = Path(os.environ["VOLUMEX_CORPUS"], "studies/seg_rt/dcmqi")
    layers = [read_nrrd(folder / f"partial_overlaps-{n}.nrrd")[0][0] for n in (1, 2, 3)]
    found = labels(folder / "partial_overlaps.dcm", "--reference", folder / "ct-3slice")
    assert sorted(mask.tobytes() for mask in found.masks.values()) == sorted(
        (layer == value).tobytes() for layer in layers for value in np.unique(layer)[1:])
    assert found.colors[1] == pytest.approx(np.array([128, 174, 128]) / 255, abs=0.005)
    check_masks(labels(folder / "sparse-labelmap-ppv5.dcm"),
                {1: read_nrrd(folder / "sparse_labelmap_ppv5_seg.nrrd")[0][0] == 1})
