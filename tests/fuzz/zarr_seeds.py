"""Small OME-Zarr stores and shards, in the forms that zarr-targets.c takes."""
import gzip
import json
import struct
import zlib

CHUNK = bytes(range(128))
BYTES = {'name': 'bytes', 'configuration': {'endian': 'little'}}


def store(objects: dict) -> bytes:
    return b''.join(
        b'\n@@%s\n%s' % (key.encode(), value if isinstance(value, bytes)
                         else json.dumps(value, separators=(',', ':')).encode())
        for key, value in objects.items())


def shard(chunks: list, at_start: bool = False) -> bytes:
    index, offset = b'', 16 * len(chunks) * at_start
    for chunk in chunks:
        index += b'\xff' * 16 if chunk is None else struct.pack('<2Q', offset, len(chunk))
        offset += len(chunk or b'')
    data = b''.join(chunk or b'' for chunk in chunks)
    return index + data if at_start else data + index


def multiscales(names: str, paths: str = '0') -> dict:
    kinds = {'t': {'type': 'time'}, 'c': {'type': 'channel'}}
    return {'multiscales': [{
        'name': 'n',
        'axes': [{'name': name, **kinds.get(name, {'type': 'space', 'unit': 'micrometer'})}
                 for name in names],
        'datasets': [{'path': path, 'coordinateTransformations': [
            {'type': 'scale', 'scale': [2**level] * len(names)},
            {'type': 'translation', 'translation': [level / 2] * len(names)}]}
            for level, path in enumerate(paths)]}]}


def zarray(shape: list, **more: object) -> dict:
    return {'zarr_format': 2, 'shape': shape, 'chunks': shape, 'dtype': '>u2', 'order': 'F',
            'fill_value': 7, 'compressor': None, 'filters': None, **more}


def group(ome: dict, **more: object) -> dict:
    return {'zarr_format': 3, 'node_type': 'group', 'attributes': {'ome': ome, **more}}


def array(shape: list, codecs: list, **more: object) -> dict:
    return {'zarr_format': 3, 'node_type': 'array', 'shape': shape, 'data_type': 'uint16',
            'chunk_grid': {'name': 'regular', 'configuration': {'chunk_shape': shape}},
            'chunk_key_encoding': {'name': 'default', 'configuration': {'separator': '.'}},
            'fill_value': 0, 'codecs': codecs, **more}


OMERO = {'omero': {'channels': [{'label': 'a', 'color': 'FF0080', 'inverted': False,
                                 'window': {'start': 1, 'end': 9}}]}}
LABEL = {'image-label': {'colors': [{'label-value': 1, 'rgba': [1, 2, 3, 255]}],
                         'properties': [{'label-value': 1, 'name': 'cell'}]}}
NOTES = {'oriented': True, 'direction': [[0, 1, 0], [-1, 0, 0], [0, 0, 1]], 'ranges': [[1, 9]],
         'units': 'HU'}
TRANSPOSE = {'name': 'transpose', 'configuration': {'order': [2, 0, 1]}}
SHARDING = {'name': 'sharding_indexed', 'configuration': {
    'chunk_shape': [4, 4, 4], 'codecs': [TRANSPOSE, BYTES], 'index_codecs': [BYTES],
    'index_location': 'start'}}

STORES = {
    'version-4': store({
        '.zattrs': multiscales('tczyx', '01') | OMERO,
        '0/.zarray': zarray([2, 2, 2, 2, 4], compressor={'id': 'zlib'}, dimension_separator='/'),
        '0/0/0/0/0/0': zlib.compress(CHUNK),
        '1/.zarray': zarray([2, 2, 1, 1, 2])}),
    'version-5': store({
        'zarr.json': group(multiscales('zyx') | OMERO, volumex=NOTES),
        '0/zarr.json': array([4, 4, 8], [SHARDING]),
        '0/c.0.0.0': shard([CHUNK, None], at_start=True)}),
    'labels': store({
        '.zattrs': multiscales('yx'), '0/.zarray': zarray([2, 2]),
        'labels/.zattrs': {'labels': ['a']}, 'labels/a/.zattrs': multiscales('yx') | LABEL,
        'labels/a/0/.zarray': zarray([2, 2], dtype='<i8'), 'labels/a/0/0.0': bytes(32)}),
    'series': store({
        'zarr.json': group({'bioformats2raw.layout': 3}), 'OME/zarr.json': group({'series': ['0']}),
        '0/zarr.json': group(multiscales('yx')),
        '0/0/zarr.json': array([8, 8], [BYTES, {'name': 'gzip'}], data_type='float16',
                               fill_value='NaN'),
        '0/0/c.0.0': gzip.compress(CHUNK, mtime=0)}),
    'bare': store({'zarr.json': array([2, 8], [BYTES], data_type='float64', fill_value='0x3ff0',
                                      dimension_names=['x', 'y']), 'c.0.0': bytes(128)}),
}

# Each compressor's own way to store bytes as they are, which needs no library to write.
LZ4 = b'\xf0' + bytes([len(CHUNK) - 15]) + CHUNK
ENCODED = {
    'plain': CHUNK,
    'gzip': gzip.compress(CHUNK, mtime=0),
    'blosc': struct.pack('<4B3I', 2, 1, 0x32, 2, 128, 128, 144) + CHUNK,
    'zstd': b'\x28\xb5\x2f\xfd\x20\x80' + struct.pack('<I', 128 << 3 | 1)[:3] + CHUNK,
    'lz4': struct.pack('<I', len(CHUNK)) + LZ4,
}
SHARDS = {f'{name}-{place}': bytes([2 * number + at_start]) + shard([chunk, None], bool(at_start))
          for number, (name, chunk) in enumerate(ENCODED.items())
          for at_start, place in enumerate(['end', 'start'])}
SHARDS['blosc-lz4'] = b'\4' + shard(
    [struct.pack('<4B5I', 2, 1, 0x31, 2, 128, 128, 24 + len(LZ4), 20, len(LZ4)) + LZ4] * 2)
