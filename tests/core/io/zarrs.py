"""Writes OME-Zarr stores from the specifications alone, and serves them on the loopback address."""
import contextlib
import ctypes
import ctypes.util
import gzip
import itertools
import json
import re
import struct
import threading
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import lz4.block
import numpy as np


def crc32c(data: bytes) -> bytes:
    value = 0xffffffff
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ 0x82f63b78 * (value & 1)
    return struct.pack("<I", value ^ 0xffffffff)


def compress_with(library: str, data: bytes, item: int) -> bytes:
    out, size = ctypes.create_string_buffer(len(data) + 1024), ctypes.c_size_t
    code = ctypes.CDLL(ctypes.util.find_library(library))
    if library == "zstd":
        length = code.ZSTD_compress(out, size(len(out)), data, size(len(data)), 1)
    else:
        length = code.blosc_compress_ctx(5, 1, size(item), size(len(data)), data, out,
                                         size(len(out)), b"zstd", size(256), 1)
    return out.raw[:length]


CODECS: dict[str, Callable[[bytes, int], bytes]] = {
    "gzip": lambda data, item: gzip.compress(data, mtime=0),
    "zlib": lambda data, item: zlib.compress(data),
    "lz4": lambda data, item: lz4.block.compress(data),
    "zstd": lambda data, item: compress_with("zstd", data, item),
    "blosc": lambda data, item: compress_with("blosc", data, item),
    "crc32c": lambda data, item: data + crc32c(data),
}
FEATURES = {"lz4": "lz4", "zstd": "zstd", "blosc": "blosc", "crc32c": "isal"}


def put(path: Path, content: bytes | dict) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else json.dumps(content).encode())


def edit(path: Path, change: Callable[[dict], object]) -> None:
    document = json.loads(path.read_text())
    change(document)
    put(path, document)


def blocks(data: np.ndarray, shape: tuple, fill: float) -> Iterator[tuple[tuple, np.ndarray]]:
    for place in itertools.product(*(range(-(-n // side)) for n, side in zip(data.shape, shape))):
        part = data[tuple(slice(i * side, (i + 1) * side) for i, side in zip(place, shape))]
        block = np.full(shape, fill, data.dtype)
        block[tuple(map(slice, part.shape))] = part
        yield place, block


@dataclass
class Format:
    """How an array is stored. A chunk that has nothing but the fill value is left out."""
    version: int = 3
    chunks: tuple | None = None
    codecs: tuple = ("gzip",)
    separator: str = "/"
    order: tuple | None = None  # for version 2, any order means Fortran's
    fill: float = 0
    shards: tuple | None = None
    index_location: str = "end"
    index_codecs: tuple = ()

    def encode_chunk(self, block: np.ndarray) -> bytes | None:
        if np.array_equal(block, np.full_like(block, self.fill), equal_nan=True):
            return None
        if self.order:
            block = block.transpose(self.order if self.version == 3 else None)
        data = block.tobytes()
        for name in self.codecs:
            data = CODECS[name](data, block.itemsize)
        return data

    def encode_shard(self, block: np.ndarray) -> bytes | None:
        """Its chunks lie in the reverse of their order, with gaps between them."""
        chunks = [self.encode_chunk(part) for _, part in blocks(block, self.chunks, self.fill)]
        at_start = self.index_location == "start"
        start = (16 * len(chunks) + 4 * len(self.index_codecs)) * at_start
        data, index = b"", b""
        for chunk in reversed(chunks):
            entry = struct.pack("<2Q", start + len(data), len(chunk)) if chunk else b"\xff" * 16
            index, data = entry + index, data + (chunk + b"gap" if chunk else b"")
        index += crc32c(index) * len(self.index_codecs)
        return None if not data else index + data if at_start else data + index

    def describe(self, shape: tuple, dtype: np.dtype) -> dict:
        fill = "NaN" if np.isnan(self.fill) else self.fill
        if self.version == 2:
            return {"zarr_format": 2, "shape": shape, "chunks": self.chunks, "dtype": dtype.str,
                    "compressor": {"id": self.codecs[0]} if self.codecs else None, "filters": None,
                    "fill_value": fill, "order": "F" if self.order else "C",
                    "dimension_separator": self.separator}
        endian = "big" if dtype.byteorder == ">" else "little"
        transpose = {"name": "transpose", "configuration": {"order": self.order}}
        codecs = [*[transpose] * bool(self.order),
                  {"name": "bytes", "configuration": {"endian": endian}},
                  *({"name": name} for name in self.codecs)]
        if self.shards:
            codecs = [{"name": "sharding_indexed", "configuration": {
                "chunk_shape": self.chunks, "codecs": codecs, "index_location": self.index_location,
                "index_codecs": [{"name": name} for name in ("bytes", *self.index_codecs)]}}]
        return {"zarr_format": 3, "node_type": "array", "shape": shape, "data_type": dtype.name,
                "chunk_grid": {"name": "regular",
                               "configuration": {"chunk_shape": self.shards or self.chunks}},
                "chunk_key_encoding": {"name": "default",
                                       "configuration": {"separator": self.separator}},
                "fill_value": fill, "codecs": codecs}

    def write_array(self, folder: Path, data: np.ndarray) -> None:
        self.chunks = self.chunks or data.shape
        put(folder / (".zarray" if self.version == 2 else "zarr.json"),
            self.describe(data.shape, data.dtype))
        for place, block in blocks(data, self.shards or self.chunks, self.fill):
            stored = self.encode_shard(block) if self.shards else self.encode_chunk(block)
            if stored:
                put(folder / self.separator.join(["c"] * (self.version == 3) + [*map(str, place)]),
                    stored)

    def write_group(self, folder: Path, ome: dict) -> None:
        if self.version == 2:
            put(folder / ".zgroup", {"zarr_format": 2})
            put(folder / ".zattrs", ome)
        else:
            put(folder / "zarr.json", {"zarr_format": 3, "node_type": "group",
                                       "attributes": {"ome": {"version": "0.5", **ome}}})


def multiscale(axes: str, levels: int = 1, unit: str = "millimeter") -> dict:
    kinds = {"t": {"type": "time"}, "c": {"type": "channel"}}
    return {"axes": [{"name": name, **kinds.get(name, {"type": "space", "unit": unit})}
                     for name in axes],
            "datasets": [{"path": str(level), "coordinateTransformations": [
                {"type": "scale", "scale": [1 if name in kinds else 2**level for name in axes]}]}
                for level in range(levels)]}


def write_image(folder: Path, *levels: np.ndarray, axes: str = "zyx", ome: dict | None = None,
                **settings: object) -> Path:
    form = Format(**settings)
    form.write_group(folder, {"multiscales": [multiscale(axes, len(levels))], **(ome or {})})
    for number, level in enumerate(levels):
        form.write_array(folder / str(number), level)
    return folder


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *arguments: object) -> None:
        pass

    def answer(self, status: int, body: bytes = b"", **headers: object) -> bool:
        self.send_response(status)
        for name, value in {"Content_Length": len(body), **headers}.items():
            self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(body)
        return True

    def do_GET(self) -> None:
        wanted = re.fullmatch(r"bytes=(\d*)-(\d+)", self.headers.get("Range", ""))
        path = self.server.root / self.path.partition("?")[0].lstrip("/")
        self.server.requests.append((self.path, wanted and wanted[0]))
        if self.server.interfere(self):
            return
        if not path.is_file():
            self.answer(404, b"There is no such file.")
        elif not wanted or not self.server.serves_ranges:
            self.answer(200, path.read_bytes())
        else:
            data = path.read_bytes()
            first = int(wanted[1]) if wanted[1] else max(len(data) - int(wanted[2]), 0)
            last = min(int(wanted[2]) if wanted[1] else len(data), len(data) - 1)
            self.answer(206, data[first:last + 1],
                        Content_Range=f"bytes {first}-{last}/{len(data)}")


class Server(ThreadingHTTPServer):
    """`interfere` gets each request's handler, and returns whether it has dealt with it."""
    request_queue_size = 128
    serves_ranges = True

    def __init__(self, root: Path) -> None:
        super().__init__(("127.0.0.1", 0), Handler)
        self.root, self.requests, self.closing = root, [], threading.Event()
        self.interfere: Callable[[Handler], object] = lambda handler: False
        self.url = f"http://127.0.0.1:{self.server_port}"

    def handle_error(self, *arguments: object) -> None:
        """Clients hang up when they are cancelled."""


@contextlib.contextmanager
def serve(root: Path) -> Iterator[Server]:
    with Server(root) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
