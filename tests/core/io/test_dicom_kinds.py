"""DICOM's character sets, and sound files that cannot be shown."""
import pydicom
import pytest
from pydicom import uid
from pydicom.encaps import encapsulate

from dicoms import AXIAL, geometry, write, write_series
from volumes import check, info, needs, noise, refuse

DATA = noise((6, 4, 3))
TEXTS = [
    ("", "Schädel".encode(), "Schädel"),
    ("ISO_IR 100", b"Sch\xe4del", "Schädel"),
    *[(f"ISO_IR {number}", text.encode(codec), text) for number, codec, text in [
        (101, "iso8859_2", "Płuca"), (109, "iso8859_3", "Moħħ"), (110, "iso8859_4", "Krūtis"),
        (144, "iso8859_5", "Грудь"), (127, "iso8859_6", "صدر"), (126, "iso8859_7", "Θώρακας"),
        (138, "iso8859_8", "חזה"), (148, "iso8859_9", "Göğüs"), (203, "iso8859_15", "Cœur"),
        (166, "tis_620", "ปอด"), (13, "shift_jis", "ｷｮｳﾌﾞ"), (192, "utf-8", "胸部")]],
    ("GB18030", "胸𠀀".encode("gb18030"), "胸𠀀"),
    ("GBK", "腦".encode("gbk"), "腦"),
    ("\\ISO 2022 IR 149", b"CT \x1b$)C" + "흉부".encode("euc_kr"), "CT 흉부"),
    ("\\ISO 2022 IR 149", "복부".encode("euc_kr"), "복부"),
    ("\\ISO 2022 IR 58", b"\x1b$)A" + "头部".encode("gb2312"), "头部"),
    ("ISO 2022 IR 13\\ISO 2022 IR 87", b"\xd1\xc8\x1b$B6;It\x1b(J\xc8", "ﾑﾈ胸部ﾈ"),
    ("\\ISO 2022 IR 87\\ISO 2022 IR 159", "a丂本b".encode("iso2022_jp_1"), "a丂本b"),
    ("ISO 2022 IR 100\\ISO 2022 IR 144", b"\xe4\x1b-L\xb3\x1b-A\xe4", "äГä"),
    ("ISO_IR 192", b"cut \xe8\x83", "cut \ufffd\ufffd"),
]


@pytest.fixture(autouse=True)
def built_with_dicom():
    needs("dicom")


def test_character_sets(tmp_path):
    for number, (terms, raw, _) in enumerate(TEXTS):
        path = write(tmp_path / str(number), DATA[..., 0], SeriesInstanceUID=f"1.{number}",
                     SeriesNumber=number, SeriesDescription="#" * 32)
        # pydicom would encode the text its own way, and knows not all the sets.
        element = b"\x08\0\5\0CS\x28\0" + terms.encode().ljust(40)
        path.write_bytes(path.read_bytes().replace(b"#" * 32, raw.ljust(32))
                         .replace(b"\x08\0\x16\0UI", element + b"\x08\0\x16\0UI"))
    found = [series["description"] for series in info(tmp_path)["series"]]
    assert [text.split("“")[1].split("”")[0] for text in found] == [text for *_, text in TEXTS]


def write_without_pixels(path, **tags):
    dataset = pydicom.dcmread(write(path, DATA[..., 0], **tags))
    del dataset.PixelData, dataset.Rows, dataset.Columns
    dataset.save_as(path)
    return path


@pytest.mark.parametrize("sop_class, name", [
    (uid.RTPlanStorage, "RT Plan"), (uid.ComprehensiveSRStorage, "Structured Report"),
    (uid.GrayscaleSoftcopyPresentationStateStorage, "Presentation State"),
    (uid.TwelveLeadECGWaveformStorage, "ECG Waveform"), (uid.EncapsulatedPDFStorage, "PDF"),
    (uid.MRSpectroscopyStorage, "Spectroscopy"), (uid.RTDoseStorage, "no grid"),
    ("1.2.3.99", "SOP class 1.2.3.99")])
def test_what_is_no_image_is_named(tmp_path, sop_class, name):
    path = write_without_pixels(tmp_path / "a", SOPClassUID=sop_class, DoseUnits="GY")
    message = refuse("info", path, saying=name)
    assert "corrupt" not in message and "truncated" not in message


def write_encoded(path, syntax, **tags):
    """pydicom writes only the transfer syntaxes that it knows."""
    known = uid.JPEG2000Lossless.encode()
    raw = write(path, DATA[..., 0], uid.JPEG2000Lossless, PixelData=encapsulate([bytes(40)]),
                **tags).read_bytes()
    value = syntax.encode() + bytes(len(syntax) % 2)
    length = int.from_bytes(raw[140:144], "little") + len(value) - len(known)
    path.write_bytes(raw[:140] + length.to_bytes(4, "little") + raw[144:].replace(
        bytes([len(known), 0]) + known, bytes([len(value), 0]) + value))
    return path


@pytest.mark.parametrize("syntax, name", [
    ("1.2.840.10008.1.2.4.201", "HTJ2K"), ("1.2.840.10008.1.2.4.112", "JPEG XL"),
    ("1.2.840.10008.1.2.4.102", "H.264"), ("1.2.840.10008.1.2.4.107", "HEVC"),
    ("1.2.3.99", "transfer syntax 1.2.3.99")])
def test_an_encoding_that_cannot_be_decoded_is_named(tmp_path, syntax, name):
    message = refuse("info", write_encoded(tmp_path / "a", syntax), saying=name)
    assert "corrupt" not in message and "truncated" not in message


def test_such_a_file_fails_its_own_series_alone(tmp_path):
    write_series(tmp_path, DATA, AXIAL)
    write_encoded(tmp_path / "a", "1.2.840.10008.1.2.4.201", SeriesInstanceUID="1.2.4")
    check(tmp_path, DATA)
    write_encoded(tmp_path / "a", "1.2.840.10008.1.2.4.201", **geometry(AXIAL, 3))
    refuse("info", tmp_path, saying="HTJ2K")
