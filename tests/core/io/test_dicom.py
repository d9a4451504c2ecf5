"""DICOM, as pydicom writes it and gdcmconv compresses it."""
import gzip
import shutil
import struct
import subprocess

import numpy as np
import pydicom
import pytest
from pydicom import uid
from pydicom.pixel_data_handlers.util import convert_color_space

from dicoms import AXIAL, ENHANCED_CT, geometry, item, write, write_series
from volumes import OBLIQUE, affine, check, info, needs, noise, refuse, rotation, succeed

DATA = noise((6, 4, 5))


@pytest.fixture(autouse=True)
def built_with_dicom():
    needs("dicom")


def compress(path, codec):
    subprocess.run(["gdcmconv", "--" + codec, path, path.parent / "packed"], check=True)
    (path.parent / "packed").replace(path)


@pytest.mark.parametrize("syntax", [uid.ExplicitVRLittleEndian, uid.ImplicitVRLittleEndian,
                                    uid.ExplicitVRBigEndian, uid.DeflatedExplicitVRLittleEndian])
def test_order_and_step_come_from_positions(tmp_path, syntax):
    paths = write_series(tmp_path, DATA, OBLIQUE, syntax=syntax)
    check(tmp_path, DATA, OBLIQUE)
    check(paths[2], DATA, OBLIQUE)


@pytest.mark.parametrize("codec", ["rle", "jpeg", "jpegls", "j2k"])
def test_codecs(tmp_path, codec):
    data = noise((40, 36, 2)) // 16
    for path in write_series(tmp_path, data, OBLIQUE, BitsStored=12, HighBit=11):
        compress(path, codec)
    check(tmp_path, data, OBLIQUE)


def test_pixel_spacing_gives_the_distance_between_rows_first(tmp_path):
    write(tmp_path / "a", DATA[..., 0], PixelSpacing=[2, 3], ImagePositionPatient=[4, 5, 6],
          ImageOrientationPatient=[0, 1, 0, 0, 0, -1], SliceThickness=7)
    check(tmp_path, DATA[..., :1], [[0, 0, 7, -4], [-3, 0, 0, -5], [0, -2, 0, 6], [0, 0, 0, 1]])


def test_gantry_tilt_is_shear(tmp_path):
    tilted = affine(rotation((1, 0, 0), 20) @ np.diag([-1, -1, 1]))
    tilted[:3, 2] = 0, 0, 2.5
    write_series(tmp_path, DATA, tilted)
    check(tmp_path, DATA, tilted)


def test_rescale(tmp_path):
    write_series(tmp_path, DATA, AXIAL, RescaleSlope=2, RescaleIntercept=-1024)
    check(tmp_path, DATA * 2.0 - 1024)
    assert info(tmp_path)["type"] == "int16"
    write_series(tmp_path, DATA, AXIAL, RescaleSlope=lambda z: z + 0.5, RescaleIntercept=int)
    check(tmp_path, DATA * (np.arange(5) + 0.5) + np.arange(5))


@pytest.mark.parametrize("dtype", ["int16", "uint16"])
def test_bits_above_the_stored_ones_are_dropped(tmp_path, dtype):
    data = noise(DATA.shape, dtype)
    write_series(tmp_path, data, AXIAL, BitsStored=12, HighBit=11)
    check(tmp_path, (data << 4) >> 4)


def test_32_bits_are_read_unless_their_order_is_in_doubt(tmp_path):
    data = noise((6, 4, 1), "int32")
    check(write(tmp_path / "a", data), data)
    refuse("info", write(tmp_path / "a", data, uid.ExplicitVRBigEndian), saying="ambiguous")


def test_uneven_steps_are_resampled(tmp_path):
    places = [0, 1, 2, 5, 7]
    plane = noise((6, 4, 1)) // 4
    write_series(tmp_path, plane + np.int16(places) * np.int16(10), OBLIQUE, places)
    check(tmp_path, plane + np.arange(8) * 10, OBLIQUE)
    assert "resampled" in info(tmp_path)["warnings"][0]


def test_rounded_positions_are_not_uneven(tmp_path):
    write_series(tmp_path, DATA, np.eye(4), [0, 0.6, 1.3, 1.9, 2.5])
    check(tmp_path, DATA)


def test_series_are_listed_and_never_merged(tmp_path):
    write_series(tmp_path, DATA, AXIAL, SeriesNumber=2, SeriesDescription="Schädel",
                 SpecificCharacterSet="ISO_IR 100")
    small = write_series(tmp_path, DATA[..., :2], AXIAL, [5, 6], "b", SeriesInstanceUID="1.2.4",
                         SeriesNumber=1)
    listing = succeed("series", tmp_path).stdout
    assert "1  1.2.3  CT “Schädel”, 5 images of 6×4, axial" in listing and "Secret" not in listing
    check(tmp_path, DATA)
    assert "2 series" in info(tmp_path)["warnings"][0]
    for arguments in ([small[0]], [tmp_path, "--series=0"], [tmp_path, "--series=1.2.4"]):
        check(arguments[0], DATA[..., :2], None, *arguments[1:])
    refuse("info", tmp_path, "--series=2", saying="no series")


@pytest.mark.parametrize("tag", ["TemporalPositionIdentifier", "AcquisitionNumber", "TriggerTime",
                                 "EchoTime", "InstanceNumber"])
def test_time_series_become_frames(tmp_path, tag):
    data = noise((6, 4, 2, 3))
    for time, prefix in enumerate("bca"):
        paths = write_series(tmp_path, data[..., time], OBLIQUE, None, prefix, **{tag: 9 + time})
    assert info(tmp_path)["frames"] == 3
    check(tmp_path, data[..., 1], OBLIQUE, "--frame=1")
    paths[0].unlink()
    refuse("info", tmp_path, saying="time series")


def test_strays(tmp_path):
    paths = write_series(tmp_path, DATA, OBLIQUE)
    (tmp_path / "notes.txt").write_text("stray")
    (tmp_path / "empty").touch()
    (tmp_path / "junk").write_bytes(bytes(128) + b"DICM" + noise((999,), "uint8").tobytes())
    (tmp_path / "folder").mkdir()
    shutil.copy(paths[1], tmp_path / "copy")
    report = pydicom.dcmread(paths[0])
    del report.PixelData, report.Rows, report.Columns
    report.SeriesInstanceUID = ""
    report.save_as(tmp_path / "no image", write_like_original=False)
    report.SOPClassUID, report.SeriesInstanceUID = uid.BasicTextSRStorage, "1.2.3"
    report.save_as(tmp_path / "report", write_like_original=False)
    write(tmp_path / "scout", DATA[..., 0], ImageType=["ORIGINAL", "PRIMARY", "LOCALIZER"],
          **geometry(AXIAL, 0))
    check(tmp_path, DATA, OBLIQUE)


def test_discs_old_files_and_gzip(tmp_path):
    paths = write_series(tmp_path / "DICOM" / "ST1" / "SE1", DATA, OBLIQUE,
                         syntax=uid.ImplicitVRLittleEndian)
    (tmp_path / "one.gz").write_bytes(gzip.compress(paths[0].read_bytes()))
    check(tmp_path / "one.gz", DATA[..., :1])
    for path in paths:
        raw = path.read_bytes()
        path.write_bytes(raw[144 + struct.unpack_from("<I", raw, 140)[0]:])
    (tmp_path / "DICOMDIR").write_bytes(bytes(128) + b"DICM")
    check(tmp_path, DATA, OBLIQUE)
    check(tmp_path / "DICOMDIR", DATA, OBLIQUE)


def test_what_is_no_volume(tmp_path):
    write_series(tmp_path / "a", DATA, OBLIQUE)
    write_series(tmp_path / "a", DATA[..., :2], AXIAL, None, "b")
    refuse("info", tmp_path / "a", saying="not parallel")
    check(tmp_path / "a", DATA[..., :2], AXIAL, "--series=1")
    write_series(tmp_path / "b", DATA, AXIAL, ImagePositionPatient=lambda z: [z % 2 * 5, 0, z])
    refuse("info", tmp_path / "b", saying="one line")
    write_series(tmp_path / "c", DATA, AXIAL, ImagePositionPatient=None, InstanceNumber=1)
    refuse("info", tmp_path / "c", saying="neither positions")


@pytest.mark.parametrize("syntax", [uid.ExplicitVRLittleEndian, uid.ImplicitVRLittleEndian])
def test_enhanced_multi_frame(tmp_path, syntax):
    data = noise((6, 4, 3, 2))
    order = [(2, 1), (0, 0), (1, 1), (2, 0), (0, 1), (1, 0)]
    tags = geometry(OBLIQUE, 0)
    frames = [item(
        PlanePositionSequence=[item(ImagePositionPatient=geometry(OBLIQUE, z)[
            "ImagePositionPatient"])],
        FrameContentSequence=[item(TemporalPositionIndex=time + 1)],
        PixelValueTransformationSequence=[item(RescaleSlope=z + 1, RescaleIntercept=0)],
    ) for z, time in order]
    shared = item(
        PlaneOrientationSequence=[item(ImageOrientationPatient=tags["ImageOrientationPatient"])],
        PixelMeasuresSequence=[item(PixelSpacing=tags["PixelSpacing"], SliceThickness=9)])
    path = write(tmp_path / "a", np.stack([data[:, :, z, time] for z, time in order], axis=2),
                 syntax, SOPClassUID=ENHANCED_CT, PerFrameFunctionalGroupsSequence=frames,
                 SharedFunctionalGroupsSequence=[shared])
    for time in range(2):
        check(path, data[..., time] * np.array([1.0, 2, 3]), OBLIQUE, "--frame", time)


@pytest.mark.parametrize("direction", [1, -1])
def test_siemens_mosaic(tmp_path, direction):
    def field(name, values):
        texts = [f"{value:.8f}".encode().ljust(16, b"\0") for value in values]
        return (struct.pack("<64si4siii", name, len(texts), b"DS", 3, len(texts), 77)
                + b"".join(struct.pack("<4i", 16, 16, 77, 16) + text for text in texts))

    tiles = np.dstack([DATA[..., ::direction], np.zeros((6, 4, 4), "int16")])
    picture = np.block([[tiles[..., 3 * row + column] for row in range(3)] for column in range(3)])
    corner = OBLIQUE @ affine(np.eye(3), (-6, -4, 0))
    path = write(tmp_path / "a", picture, ImageType=["ORIGINAL", "MOSAIC"],
                 SpacingBetweenSlices=2.5, **geometry(corner, 0 if direction > 0 else 4))
    refuse("info", path, saying="mosaic")
    dataset = pydicom.dcmread(path)
    dataset.private_block(0x29, "SIEMENS CSA HEADER", create=True).add_new(
        0x10, "OB", b"SV10" + bytes(12) + field(b"NumberOfImagesInMosaic", [5])
        + field(b"SliceNormalVector", OBLIQUE[:3, 2] * [-1, -1, 1] * direction / 2.5))
    dataset.save_as(path)
    check(path, DATA, OBLIQUE)


def test_older_kinds_of_multi_frame(tmp_path):
    path = tmp_path / "a"
    check(write(path, DATA, FrameTime=40), DATA[..., 3:4], None, "--frame=3")
    check(write(path, DATA, ImageType=["ORIGINAL", "PRIMARY", "RECON TOMO"],
                SpacingBetweenSlices=-3, **geometry(AXIAL, 4)), DATA[..., ::-1], AXIAL)
    assert not info(write(path, DATA, **geometry(AXIAL, 0)))["oriented"]


@pytest.mark.parametrize("codec", [None, "rle", "jpeg", "jpegls", "j2k"])
@pytest.mark.parametrize("planar", [0, 1])
def test_colour(tmp_path, codec, planar):
    rgb = noise((3, 40, 36), "uint8")
    path = write(tmp_path / "a", rgb[0], SamplesPerPixel=3, PhotometricInterpretation="RGB",
                 PlanarConfiguration=planar,
                 PixelData=(np.moveaxis(rgb, 0, 2) if planar else rgb).tobytes("F"))
    if codec:
        compress(path, codec)
    check(path, np.moveaxis(rgb, 0, 2)[:, :, None])


@pytest.mark.parametrize("space, count", [("YBR_FULL", 3), ("YBR_FULL_422", 2)])
def test_ybr(tmp_path, space, count):
    path = write(tmp_path / "a", noise((6, 4), "uint8"), SamplesPerPixel=3, PlanarConfiguration=0,
                 PhotometricInterpretation=space, PixelData=noise((24 * count,), "uint8").tobytes())
    rgb = convert_color_space(pydicom.dcmread(path).pixel_array, space, "RGB")
    check(path, rgb.swapaxes(0, 1)[:, :, None])


def test_palette(tmp_path):
    indices, table = noise((6, 4), "uint8"), noise((256, 3), "uint8").astype("<u2") * 257
    tags = {}
    for column, colour in enumerate(["Red", "Green", "Blue"]):
        tags[colour + "PaletteColorLookupTableDescriptor"] = [256, 0, 16]
        tags[colour + "PaletteColorLookupTableData"] = table[:, column].tobytes()
    check(write(tmp_path / "a", indices, PhotometricInterpretation="PALETTE COLOR", **tags),
          table[indices][:, :, None] // 257)


@pytest.mark.parametrize("codec", [None, "deflated", "rle", "jpeg", "j2k"])
def test_a_truncated_slice_fails_the_series(tmp_path, codec):
    last = write_series(tmp_path, noise((40, 36, 3)), AXIAL)[-1]
    if codec:
        compress(last, codec)
    raw = last.read_bytes()
    for length in (250, 480, len(raw) // 2, len(raw) - 20):
        last.write_bytes(raw[:length])
        refuse("info", tmp_path, saying=f": {last.name}: ")


def test_sizes_that_the_file_cannot_hold(tmp_path):
    path = tmp_path / "a"
    refuse("info", write(path, DATA[..., 0], Rows=60000, Columns=60000), saying="truncated")
    refuse("info", write(path, DATA[..., 0], Rows=5), saying="truncated")
    refuse("info", write(path, DATA[..., 0], NumberOfFrames=2), saying="truncated")


@pytest.mark.parametrize("script, saying", [
    ("kill -SEGV $$", "crashed"), ("exec sleep 600", "stopped answering"), ("exit 127", "started"),
    ("head -c 40 /dev/zero | tr '\\0' '\\377'", "memory"),
])
def test_a_broken_helper_is_an_ordinary_error(tmp_path, script, saying):
    write_series(tmp_path / "series", DATA, AXIAL)
    helper = tmp_path / "helper"
    helper.write_text(f"#!/bin/sh\nhead -c 1 >/dev/null\n{script}\n")
    helper.chmod(0o755)
    refuse("info", tmp_path / "series", saying=saying,
           env={"VOLUMEX_DICOM_HELPER": str(helper),
                "VOLUMEX_DICOM_TIMEOUT": "1" if "sleep" in script else ""})
