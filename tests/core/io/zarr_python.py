"""Run by the Python that has zarr-python and ome-zarr.

    zarr_python.py write FOLDER   writes stores, and the data.npy that they all hold
    zarr_python.py read STORE     saves each level as STORE.N.npy, and prints what else it found
"""
import json
import sys
from pathlib import Path

import numcodecs
import numpy as np
import zarr
from ome_zarr.format import FormatV04, FormatV05
from ome_zarr.io import parse_url
from ome_zarr.reader import Reader
from ome_zarr.writer import write_image, write_labels
from zarr import codecs

DATA = np.random.default_rng(1).integers(0, 999, (20, 37, 45)).astype("uint16")
DATA[:10, :20] = 7
ARRAYS = {
    "v2-blosc": {"zarr_format": 2, "compressors": numcodecs.Blosc("lz4", shuffle=2)},
    "v2-zlib-fortran": {"zarr_format": 2, "compressors": numcodecs.Zlib(), "order": "F"},
    "v2-lz4-big": {"zarr_format": 2, "compressors": numcodecs.LZ4(), "dtype": ">i4"},
    "v2-zstd-slash": {"zarr_format": 2, "compressors": numcodecs.Zstd(checksum=True),
                      "chunk_key_encoding": {"name": "v2", "separator": "/"}},
    "v3-default": {},
    "v3-plain-half": {"compressors": None, "dtype": "float16"},
    "v3-gzip-crc-dot": {"compressors": [codecs.GzipCodec(), codecs.Crc32cCodec()], "dtype": "int64",
                        "chunk_key_encoding": {"name": "default", "separator": "."}},
    "v3-transpose-big": {"filters": codecs.TransposeCodec(order=(2, 0, 1)), "dtype": "float64",
                         "serializer": codecs.BytesCodec(endian="big")},
    "v3-shards": {"shards": (16, 32, 32), "compressors": codecs.BloscCodec()},
    "v3-shards-start": {"shards": {"shape": (24, 16, 48), "index_location": "start"},
                        "filters": codecs.TransposeCodec(order=(1, 2, 0))},
}


def write(folder: Path) -> None:
    np.save(folder / "data.npy", DATA)
    for name, settings in ARRAYS.items():
        zarr.create_array(folder / f"{name}.zarr", shape=DATA.shape, chunks=(8, 16, 16),
                          fill_value=7, **{"dtype": "uint16", **settings})[:] = DATA
    for version in FormatV04(), FormatV05():
        group = zarr.open_group(folder / f"{version.version}.ome", mode="w",
                                zarr_format=version.zarr_format)
        write_image(np.stack([DATA + 1, DATA]), group, axes="czyx", fmt=version)
        write_labels((DATA % 3).astype("int64"), group, "cells", axes="zyx", fmt=version,
                     label_metadata={"colors": [{"label-value": 1, "rgba": [255, 0, 0, 255]}],
                                     "properties": [{"label-value": 1, "name": "one"}]})


def read(store: str) -> None:
    nodes = [node for node in Reader(parse_url(store))() if node.data]
    for number, level in enumerate(nodes[0].data):
        np.save(f"{store}.{number}.npy", np.asarray(level))
    print(json.dumps([{"specs": [type(spec).__name__ for spec in node.specs],
                       "shapes": [level.shape for level in node.data], **node.metadata}
                      for node in nodes], default=str))


if __name__ == "__main__":
    write(Path(sys.argv[2])) if sys.argv[1] == "write" else read(sys.argv[2])
