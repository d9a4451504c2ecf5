"""From DICOM's stored values to real ones, and what else a header says of its pixels."""
import struct

import numpy as np
import pydicom
import pytest
from PIL import Image
from pydicom import uid
from pydicom.encaps import encapsulate

from dicoms import AXIAL, geometry, item, write, write_enhanced, write_series
from volumes import OBLIQUE, check, info, needs, noise, succeed, voxels

SYNTAXES = [uid.ExplicitVRLittleEndian, uid.ImplicitVRLittleEndian]
RAMP = np.arange(24, dtype="uint16").reshape(6, 4, 1)


@pytest.fixture(autouse=True)
def built_with_dicom():
    needs("dicom")


def words(values):
    return np.array(values, "<u2").tobytes()


def mapping(first, last, unit="mm2/s", **tags):
    return item(RealWorldValueFirstValueMapped=first, RealWorldValueLastValueMapped=last,
                MeasurementUnitsCodeSequence=[item(CodeValue=unit)],
                **{"RealWorldValue" + name: value for name, value in tags.items()})


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_padding_is_no_part_of_the_range(tmp_path, syntax):
    data = np.abs(noise((6, 4, 3)) // 64) + np.int16(24)
    padded = data.copy()
    padded[0], padded[1, 0] = -2000, -1995
    write_series(tmp_path, padded, AXIAL, syntax=syntax, PixelPaddingValue=-1990,
                 PixelPaddingRangeLimit=-2000, RescaleSlope=1, RescaleIntercept=-1024)
    check(tmp_path, np.where(padded < 0, data[padded > 0].min(), data) - 1024.0)


def test_padding_is_as_dark_as_the_darkest_value(tmp_path):
    data = np.dstack([RAMP, RAMP]) + np.uint16(1)
    data[5, 3] = 4095
    real = np.where(data == 4095, 1, data * np.array([1.0, 2]))
    write_series(tmp_path, data, AXIAL, PixelPaddingValue=4095, RescaleSlope=lambda z: z + 1)
    check(tmp_path, real)
    data[5, 3] = 0
    write_series(tmp_path, data, AXIAL, PixelPaddingValue=0,
                 PhotometricInterpretation="MONOCHROME1")
    check(tmp_path, np.where(data == 0, 23, data))


@pytest.mark.parametrize("dtype", ["uint8", "int32", "float32"])
def test_padding_of_other_types(tmp_path, dtype):
    data = (RAMP + 100).astype(dtype)
    data[0] = 7
    tags = {"PixelPaddingValue": 7} if dtype != "float32" else {
        "FloatPixelPaddingValue": 7.0, "FloatPixelData": data.tobytes("F")}
    dataset = pydicom.dcmread(write(tmp_path / "a", data, **tags))
    if dtype == "float32":
        del dataset.PixelData, dataset.PixelRepresentation
    dataset.save_as(tmp_path / "a")
    check(tmp_path / "a", np.maximum(data, 104))


def test_padding_that_cannot_be_meant_is_left(tmp_path):
    water = RAMP.astype("int16") - 9
    check(write(tmp_path / "a", water, PixelPaddingValue=0), water)
    check(write(tmp_path / "a", RAMP % 2, PixelPaddingValue=0), RAMP % 2)


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_a_value_map_replaces_the_rescale(tmp_path, syntax):
    path = write(tmp_path / "a", RAMP, syntax, RescaleSlope=7, RescaleIntercept=3,
                 RealWorldValueMappingSequence=[mapping(0, 99, Slope=0.25, Intercept=-1.0),
                                                mapping(0, 99, "%", Slope=9.0, Intercept=0.0)])
    check(path, RAMP * 0.25 - 1)
    assert info(path)["units"] == "mm2/s"


def test_value_maps_in_pieces_and_for_each_frame(tmp_path):
    pieces = [mapping(0, 3, LUTData=[0.5, 8.0, -2.0, 64.0]),
              mapping(4, 23, Slope=2.0, Intercept=1.0)]
    own = [mapping(0, 23, Slope=0.125, Intercept=0.0)]
    path = write_enhanced(tmp_path / "a", np.dstack([RAMP, RAMP]), [0, 1],
                          [{"RealWorldValueMappingSequence": maps} for maps in (pieces, own)])
    table = np.r_[0.5, 8, -2, 64, np.arange(4, 24) * 2 + 1]
    check(path, np.dstack([table[RAMP], RAMP / 8]))


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_modality_lut(tmp_path, syntax):
    stored, table = RAMP.astype("int16") - 12, noise((16,), "uint16")
    lut = item(ModalityLUTType="OD")
    lut.add_new("LUTDescriptor", "SS", [16, -8, 16])
    lut.add_new("LUTData", "OW", words(table))
    path = write(tmp_path / "a", stored, syntax, ModalityLUTSequence=[lut])
    check(path, table[np.clip(stored + 8, 0, 15)])
    assert info(path)["warnings"] == []


def test_monochrome1_keeps_its_values_and_shows_inverted(tmp_path):
    shown = []
    for space in "MONOCHROME2", "MONOCHROME1":
        path = write(tmp_path / "a", np.full((6, 4, 1), 20, "uint16"), WindowCenter=50,
                     WindowWidth=100, VOILUTFunction="LINEAR_EXACT",
                     PhotometricInterpretation=space)
        succeed("slice", path, "-o", tmp_path / "a.png", "--size=16x16")
        shown.append(Image.open(tmp_path / "a.png").convert("L").getpixel((8, 8)))
    assert shown == [pytest.approx(51, abs=1), pytest.approx(204, abs=1)]
    assert info(path)["max"] == 20


@pytest.mark.parametrize("dtype, high, syntax", [
    ("uint16", 15, uid.ExplicitVRLittleEndian), ("int16", 13, uid.ExplicitVRBigEndian),
    ("int16", 15, uid.RLELossless)])
def test_high_bit(tmp_path, dtype, high, syntax):
    data = noise((6, 4, 1), dtype)
    path = write(tmp_path / "a", data, SYNTAXES[0] if syntax.is_compressed else syntax)
    dataset = pydicom.dcmread(path)
    if syntax.is_compressed:
        dataset.compress(syntax, encoding_plugin="pydicom")
    dataset.BitsStored, dataset.HighBit = 12, high
    dataset.save_as(path)
    check(path, (data << 15 - high) >> 4)


def write_palette(path, indices, descriptor, data, prefix=""):
    tags = {}
    for colour, channel in zip(["Red", "Green", "Blue"], data):
        tags[colour + "PaletteColorLookupTableDescriptor"] = descriptor
        tags[prefix + colour + "PaletteColorLookupTableData"] = channel
    return write(path, indices, PhotometricInterpretation="PALETTE COLOR", **tags)


@pytest.mark.parametrize("bits, encode", [(16, lambda column: words(column * 257)),
                                          (8, lambda column: bytes(column.tolist())), (8, words)])
def test_a_short_palette_holds_its_ends(tmp_path, bits, encode):
    table = noise((4, 3), "uint8").astype(int)
    path = write_palette(tmp_path / "a", RAMP.astype("uint8"), [4, 2, bits], map(encode, table.T))
    check(path, table[np.clip(RAMP.astype(int) - 2, 0, 3)])


def test_segmented_palette(tmp_path):
    listed, line, again = [0, 2, 900, 1000], [1, 4, 5000], [2, 2, 0, 0]
    table = np.array([900, 1000, 2000, 3000, 4000, 5000] * 2)
    path = write_palette(tmp_path / "a", RAMP, [12, 0, 16], [words(listed + line + again)] * 3,
                         "Segmented")
    np.testing.assert_array_equal(voxels(path)[0][..., 1], table[np.minimum(RAMP, 11)])


@pytest.mark.parametrize("form", ["shared bytes", "whole bytes", "rle", "rle of pixels"])
def test_single_bits(tmp_path, form):
    data = noise((5, 3, 16), "uint8") % 2
    frames = data.reshape((15, 16), order="F").T
    pixels = np.packbits(frames, None if form == "shared bytes" else 1, bitorder="little")
    if "rle" in form:
        pixels = encapsulate([struct.pack("<2I56xB", 1, 64, len(run) - 1) + run.tobytes()
                              for run in (pixels if form == "rle" else frames)])
    check(write(tmp_path / "a", data, uid.RLELossless if "rle" in form else SYNTAXES[0],
                BitsAllocated=1, BitsStored=1, HighBit=0, PixelData=bytes(pixels)), data)


def region(size, delta_x, delta_y, units_x=3):
    return item(RegionLocationMinX0=0, RegionLocationMinY0=0, RegionLocationMaxX1=size,
                RegionLocationMaxY1=size, PhysicalUnitsXDirection=units_x,
                PhysicalUnitsYDirection=3, PhysicalDeltaX=delta_x, PhysicalDeltaY=delta_y)


@pytest.mark.parametrize("regions, spacing, warning", [
    ([region(9, 0.5, 0.7, units_x=4), region(3, 0.02, -0.05)], [0.2, 0.5], None),
    ([region(2, 0.01, 0.01), region(3, 0.02, 0.05)], [0.2, 0.5], "differ in scale"),
    ([], [1, 1], "1 mm was assumed")])
def test_ultrasound_spacing(tmp_path, regions, spacing, warning):
    found = info(write(tmp_path / "a", RAMP, uid.ImplicitVRLittleEndian, Modality="US",
                       SequenceOfUltrasoundRegions=regions))
    assert found["spacing"][:2] == pytest.approx(spacing)
    assert [warning in text for text in found["warnings"]] == [True] * bool(warning)


@pytest.mark.parametrize("form", ["relative", "absolute", "descending"])
def test_dose(tmp_path, form):
    stored = noise((6, 4, 3), "uint32") >> 8 << 9
    matrix = AXIAL if form == "absolute" else OBLIQUE
    offsets = {"relative": [0, 2.5, 5], "absolute": [70, 73, 76], "descending": [0, -2.5, -5]}[form]
    step = -1 if form == "descending" else 1
    path = write(tmp_path / "a", stored[..., ::step], uid.ImplicitVRLittleEndian, Modality="RTDOSE",
                 SOPClassUID=uid.RTDoseStorage, DoseUnits="GY", DoseGridScaling="1e-8",
                 GridFrameOffsetVector=offsets, **geometry(matrix, 2 if step < 0 else 0))
    found, found_matrix = voxels(path)
    np.testing.assert_allclose(found, stored * 1e-8, rtol=1e-6)
    np.testing.assert_allclose(found_matrix, matrix, atol=1e-3)
    assert info(path)["units"] == "Gy"


def test_the_doses_of_two_beams_are_two_series(tmp_path):
    for name in "ab":
        write(tmp_path / name, np.dstack([RAMP] * 2), Modality="RTDOSE",
              SOPClassUID=uid.RTDoseStorage, GridFrameOffsetVector=[0, 3], **geometry(AXIAL, 0))
    found = info(tmp_path / "a")
    assert (len(found["series"]), found["frames"]) == (2, 1)
