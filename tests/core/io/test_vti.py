"""VTK's XML image data, written here from its description of the format."""
import base64
import gzip
import lzma
import zlib

import lz4.block
import numpy as np
import pytest

from volumes import OBLIQUE, TYPES, affine, check, info, lacks, needs, noise, numbers, refuse

DATA = noise()
PACKERS = {"ZLib": zlib.compress, "LZMA": lambda raw: lzma.compress(raw, preset=0),
           "LZ4": lambda raw: lz4.block.compress(raw, store_size=False)}


class Vti:
    """`form` is ascii, binary, raw or base64; the last two are appended."""

    def __init__(self, form="binary", packer=None, order="<", header="u4", block=48):
        self.form, self.packer, self.order, self.block = form, packer, order, block
        self.header = np.dtype(order + header)
        self.appended = b""

    def encode(self, raw):
        counts = [len(raw)]
        if self.packer:
            blocks = [PACKERS[self.packer](raw[at:at + self.block])
                      for at in range(0, len(raw), self.block)]
            counts = [len(blocks), self.block, len(raw) % self.block, *map(len, blocks)]
            raw = b"".join(blocks)
        head = np.array(counts, self.header).tobytes()
        if self.form == "raw":
            return head + raw
        return b"".join(map(base64.b64encode, [head, raw] if self.packer else [head + raw]))

    def array(self, data, name="v", more=""):
        """`data` is indexed [x, y, z] or [x, y, z, component]."""
        flat = np.moveaxis(data.reshape(*data.shape[:3], -1), 3, 0).ravel("F")
        kind = data.dtype.name.title().replace("Ui", "UI")
        start = (f'<DataArray type="{kind}" Name="{name}" {more} '
                 f'NumberOfComponents="{flat.size // np.prod(data.shape[:3])}"')
        if self.form == "ascii":
            return f'{start} format="ascii">{" ".join(map(str, flat))}</DataArray>'
        code = self.encode(flat.astype(flat.dtype.newbyteorder(self.order)).tobytes())
        if self.form == "binary":
            return (f'{start} format="binary">\n {code.decode()}\n<InformationKey name="R">'
                    '<Value index="0">7</Value></InformationKey></DataArray>')
        self.appended += code
        return f'{start} format="appended" offset="{len(self.appended) - len(code)}"/>'

    def save(self, path, pieces, image=""):
        text = ('<?xml version="1.0"?>\n<!-- a > b -->\n<VTKFile type="ImageData" '
                f'byte_order="{"Big" if self.order == ">" else "Little"}Endian" '
                f'header_type="UInt{8 * self.header.itemsize}" '
                + (f'compressor="vtk{self.packer}DataCompressor"' if self.packer else "")
                + f'><ImageData {image}><FieldData><DataArray type="Int8" Name="f" format="ascii">'
                f'1</DataArray></FieldData>{pieces}</ImageData>').encode()
        if self.appended:
            text += f'<AppendedData encoding="{self.form}">\n _'.encode() + self.appended
            text += b"\n</AppendedData>"
        path.write_bytes(text + b"</VTKFile>\n")
        return path

    def save_one(self, path, data, image=""):
        return self.save(path, piece(data.shape, self.array(data)), image)


def piece(points, on_points="", on_cells="", start=(0, 0, 0), scalars=""):
    extent = " ".join(f"{low} {low + size - 1}" for low, size in zip(start, points))
    return (f'<Piece Extent="{extent}"><PointData Scalars="{scalars}">{on_points}</PointData>'
            f'<CellData>{on_cells}</CellData></Piece>')


@pytest.mark.parametrize("index, dtype", enumerate(TYPES))
def test_types(tmp_path, index, dtype):
    data = noise(dtype=dtype)
    vti = Vti(["ascii", "binary", "raw"][index % 3], order=">")
    check(vti.save_one(tmp_path / "a", data), data)


@pytest.mark.parametrize("form, order, header", [("binary", "<", "u4"), ("raw", ">", "u8"),
                                                 ("base64", "<", "u8")])
@pytest.mark.parametrize("packer", [None, *PACKERS])
def test_encodings(tmp_path, packer, form, order, header):
    needs(str(packer).lower())
    vti = Vti(form, packer, order, header, block=40 if form == "raw" else 48)
    arrays = vti.array(DATA[::-1], "other") + vti.array(DATA)
    check(vti.save(tmp_path / "a.vti", piece(DATA.shape, arrays, scalars="v")), DATA)


@pytest.mark.parametrize("form, packer", [("ascii", None), ("binary", None), ("base64", "ZLib")])
def test_more_than_a_buffer_holds(tmp_path, form, packer):
    data = noise((50, 40, 30))
    check(Vti(form, packer, block=100).save_one(tmp_path / "a.vti", data), data)


def test_points_and_cells_lie_where_vtk_puts_them(tmp_path):
    vti, spacing, start = Vti(), np.array([0.8, 1.25, 2.5]), np.array([-2, 3, 10])
    path = vti.save(tmp_path / "a.vti",
                    piece(DATA.shape, vti.array(DATA), vti.array(DATA[1:, 1:, 1:]), start),
                    f'Origin="{numbers(OBLIQUE[:3, 3])}" Spacing="{numbers(spacing)}" '
                    f'Direction="{numbers(OBLIQUE[:3, :3] / spacing)}"')
    check(path, DATA, OBLIQUE @ affine(np.eye(3), start))
    check(path, DATA[1:, 1:, 1:], OBLIQUE @ affine(np.eye(3), start + 0.5), "--series=v/cells")
    found = info(path)
    assert not found["oriented"] and "2 arrays" in found["warnings"][0]


@pytest.mark.parametrize("dtype", ["int16", "float64"])
def test_pieces_are_put_together(tmp_path, dtype):
    vti, data = Vti("raw", "ZLib"), noise(dtype=dtype)
    data[:, 2:] = data[:, 2:].round()
    pieces = [piece((5, 2, 3), vti.array(data[:, 2:]), start=(0, 2, 0)),
              piece((3, 3, 3), vti.array(data[:3, :3])), piece((0, 0, 0)),
              piece((3, 3, 3), vti.array(data[2:, :3]), start=(2, 0, 0))]
    check(vti.save(tmp_path / "a.vti", "".join(pieces)), data)
    refuse("info", vti.save(tmp_path / "a.vti", "".join(pieces[:2])), saying="gap")


@pytest.mark.parametrize("count, dtype, channels", [(3, "uint8", 1), (2, "float32", 2),
                                                    (6, "float64", 6)])
def test_tuples(tmp_path, count, dtype, channels):
    data = noise((5, 4, 3, count), dtype)
    path = Vti().save_one(tmp_path / "a.vti", data)
    assert info(path)["channels"] == channels
    check(path, data if channels == 1 else data[..., -1], None, f"--channel={channels - 1}")


def test_time_steps_are_frames(tmp_path):
    vti, data = Vti("raw"), noise((5, 4, 3, 2))
    arrays = "".join(vti.array(data[..., t], more=f'TimeStep="{t}"') for t in range(2))
    check(vti.save(tmp_path / "a.vti", piece(data.shape, arrays)), data[..., 1], None, "--frame=1")
    refuse("info", tmp_path / "a.vti", "--frame=2", saying="no frame 2")


def test_a_time_step_past_the_arrays_is_refused(tmp_path):
    vti = Vti("raw")
    arrays = vti.array(DATA) + vti.array(DATA, more='TimeStep="2000000"')
    refuse("info", vti.save(tmp_path / "a.vti", piece(DATA.shape, arrays)), saying="TimeStep")


@pytest.mark.parametrize("change", [
    lambda text: text.replace("\n", "\r\n").encode("utf-16"), lambda text: text.encode("utf-8-sig"),
    lambda text: text.encode("cp1252"), lambda text: gzip.compress(text.encode()),
])
def test_as_editors_save_it(tmp_path, change):
    vti = Vti("ascii")
    path = vti.save(tmp_path / "a.vti", piece(DATA.shape, vti.array(DATA, "Dichte > µ")))
    path.write_bytes(change(path.read_text("utf-8")))
    check(path, DATA, None, "--series=Dichte > µ")


@pytest.mark.parametrize("form, packer, old, new, saying", [
    ("ascii", None, b"0 4 0", b"0 5 0", "fewer"),
    ("ascii", None, b"0 4 0", b"0 3 0", "more values"),
    ("ascii", None, b"Int16", b"Int8", "no value of the type"),
    ("binary", None, b"Int16", b"Int32", "120 bytes"),
    ("raw", "ZLib", b"Int16", b"Int8", "120 bytes"), ("raw", "ZLib", b"x\x9c", b"x\0", "corrupt"),
    ("raw", "ZLib", b"0 4 0 3", b"0 9999 0 9999", "truncated"),
    ("raw", None, b'offset="0"', b'offset="9999"', "truncated"),
    ("raw", "ZLib", b"ZLib", b"Zip", "vtkZipDataCompressor"),
    ("ascii", None, b'"ImageData"', b'"PolyData"', "VTK PolyData"),
    ("ascii", None, b"Int16", b"Bit", "“Bit”"), ("ascii", None, b"</Piece>", b"", "malformed"),
    ("ascii", None, b"<ImageData ", b'<ImageData Spacing="1 0 1"', "singular"),
])
def test_damage(tmp_path, form, packer, old, new, saying):
    path = Vti(form, packer).save_one(tmp_path / "a.vti", DATA)
    path.write_bytes(path.read_bytes().replace(old, new))
    refuse("info", path, saying=saying)


@pytest.mark.parametrize("packer", ["LZ4", "LZMA"])
def test_a_build_says_which_library_it_lacks(tmp_path, packer):
    path = Vti("raw", packer).save_one(tmp_path / "a.vti", DATA)
    path.write_bytes(path.read_bytes()[:-60])
    assert ("built without" in refuse("info", path)) == lacks(packer.lower())
