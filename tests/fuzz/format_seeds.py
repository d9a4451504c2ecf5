"""Seeds of MGH, MRC, VTI and MINC 1, and of a NIfTI file's extensions."""
import base64
import gzip
import lzma
import struct
import zlib

DATA = bytes(range(48))
CARET = (b'<CaretExtension><VolumeInformation Index="0"><LabelTable><Label Key="1" Red="1" '
         b'Green="0.5" Blue="0" Alpha="1"><![CDATA[a]]></Label></LabelTable><VolumeType>Label'
         b'</VolumeType></VolumeInformation></CaretExtension>')


def with_extensions(header):
    """For the 352 bytes of a little-endian NIfTI-1 header."""
    extensions = struct.pack('<2i8x2i248s', 16, 6, 256, 30, CARET)
    return (header[:108] + struct.pack('<f', 352 + len(extensions)) + header[112:348] + b'\1\0\0\0'
            + extensions)


def mgh(kind, sizes, trailer=b''):
    return struct.pack('>7ih15f194x', 1, *sizes, kind, 0, 1, 1, 2, 3, -1, 0, 0, 0, 0, -1, 0, 1, 0,
                       4, 5, 6) + DATA + bytes(20) + trailer


def mrc(mode, sizes, edges=(1, 2, 3), order='<', group=1):
    header = bytearray(1024)
    struct.pack_into(order + '10i6f3i3f2i', header, 0, *sizes, mode, 1, 2, 3, 2, 2, 1, 4, 5, 6, 80,
                     95, 120, *edges, 0, 200, 9, group, 0)
    header[208:212] = b'MAP '
    return bytes(header) + DATA


def vti(arrays, file='', appended=b'', extents=('0 1 0 2 0 3',)):
    pieces = ''.join(f'<Piece Extent="{extent}">{arrays}</Piece>' for extent in extents)
    return (f'<?xml version="1.0"?><!-- a --><VTKFile type="ImageData" {file}><ImageData '
            f'Origin="1 2 3" Spacing="1 2 3" Direction="0 1 0 1 0 0 0 0 1">{pieces}</ImageData>'
            ).encode() + appended + b'</VTKFile>'


def array(kind, rest, section='PointData'):
    return f'<{section} Scalars="v"><DataArray type="{kind}" Name="v" {rest}</{section}>'


def packed_vti(compressor, pack, count='I'):
    blocks = [pack(DATA[:32]), pack(DATA[32:])]
    header = struct.pack(f'<5{count}', 2, 32, 16, *map(len, blocks))
    return vti(array('Int16', 'format="appended" offset="0"/>'),
               f'compressor="vtk{compressor}DataCompressor" '
               f'header_type="UInt{8 * struct.calcsize(count)}"',
               b'<AppendedData encoding="raw">_' + header + b''.join(blocks) + b'</AppendedData>')


def counted(data, size=1):
    return struct.pack('>I', len(data) // size) + data + bytes(-len(data) % 4)


def attributes(values):
    """NetCDF's, of text or of doubles."""
    out = struct.pack('>2I', 12, len(values))
    for name, value in values.items():
        out += counted(name.encode()) + (
            b'\0\0\0\2' + counted(value) if isinstance(value, bytes)
            else b'\0\0\0\6' + counted(struct.pack(f'>{len(value)}d', *value), 8))
    return out


def minc1(first_length=2, offset='I'):
    """A `first_length` of 0 makes time unlimited, so the variables over it share its 2 records."""
    variables = [(b'zspace', [1], 5, 0, {'spacing': b'irregular', 'units': b'm'}),
                 (b'xspace', [], 4, 0, {'step': [2], 'start': [1], 'direction_cosines': [1, 1, 0]}),
                 (b'image-min', [0, 1], 3, 8, {}), (b'image-max', [0, 1], 3, 12, {}),
                 (b'image', [0, 1, 2, 3], 3, 16, {'signtype': b'unsigned', 'valid_range': [0, 99]})]
    lengths = {b'time': first_length, b'zspace': 2, b'xspace': 3, b'vector_dimension': 2}
    header = b'CDF' + struct.pack('>B3I', struct.calcsize(offset) // 4, 2, 10, 4)
    header += b''.join(counted(name) + struct.pack('>I', size) for name, size in lengths.items())
    header += attributes({'history': b'a'}) + struct.pack('>2I', 11, len(variables))
    for name, dimensions, kind, place, values in variables:
        header += counted(name) + counted(struct.pack(f'>{len(dimensions)}I', *dimensions), 4)
        header += attributes(values) + struct.pack('>2I' + offset, kind, 0, 640 + place)
    return header.ljust(640, b'\0') + DATA * 2


COLOR = counted(b'abc\0') + struct.pack('>4i', 9, 99, 255, 0)
NUMBERS = 'format="ascii">' + ' '.join(f'{n / 2}' for n in range(24)) + '</DataArray>'
SEEDS = {
    'mgh': {
        'frames': mgh(3, (2, 3, 1, 2)),
        'table': mgh(0, (4, 4, 3, 1), struct.pack('>iq2s3i', 3, 2, b'a', 1, -2, 9)
                     + counted(b'lut\0') + struct.pack('>2i', 1, 5) + COLOR),
        'old-table': gzip.compress(mgh(4, (2, 4, 3, 1), struct.pack('>2i', 1, 2)
                                       + counted(b'lut\0') + COLOR * 2), mtime=0),
    },
    'mrc': {
        'floats': mrc(2, (2, 3, 2), (3, 1, 2), '>'), 'bytes': mrc(0, (4, 4, 3)),
        'halves': mrc(12, (4, 3, 2), group=401), 'nibbles': mrc(101, (7, 4, 3)),
        'complex': mrc(3, (2, 3, 2), (2, 1, 3)),
    },
    'vti': {
        'text': vti(array('Float64', NUMBERS) + array(
            'Float32', 'NumberOfComponents="4" ' + NUMBERS, 'CellData')),
        'pieces': vti(array('Float32', 'NumberOfComponents="6" TimeStep="0" ' + NUMBERS),
                      extents=('0 1 0 1 0 0', '0 1 0 1 1 1')),
        'base64': vti(array('UInt16', 'format="binary">' + base64.b64encode(
            struct.pack('>I', 48) + DATA).decode() + '</DataArray>'), 'byte_order="BigEndian"'),
        'zlib': packed_vti('ZLib', zlib.compress, 'Q'),
        'lzma': packed_vti('LZMA', lambda data: lzma.compress(data, preset=0)),
        'lz4': packed_vti('LZ4', lambda data: bytes([0xf0, len(data) - 15]) + data),
    },
    'minc': {
        'plain': minc1(), 'records': minc1(0, 'Q'), 'gzip': gzip.compress(minc1(), mtime=0),
    },
}
