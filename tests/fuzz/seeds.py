"""Writes FOLDER/seeds/TARGET/NAME, small valid files of each format, and FOLDER/seeds.dict."""
import bz2
import gzip
import json
import re
import shutil
import struct
import sys
import zlib
from pathlib import Path

import archive_seeds
import dicom_seeds
import format_seeds
import label_seeds
import scene_seeds
import zarr_seeds

DATA = bytes(range(48))
ROOT = Path(__file__).parents[2]
PARSERS = [*ROOT.glob('core/io/**/*.c'), *ROOT.glob('core/model/**/*.c'),
           ROOT / 'core/render/trace/vlx-hdr.c']


def nifti1(order='<', datatype=4, bits=16, dim=(4, 2, 3, 2, 2), codes=(1, 0), magic=b'n+1'):
    header = bytearray(352)
    for place, form, values in [
            (0, 'i', [348]), (40, '8h', (dim + (1,) * 8)[:8]), (70, '2h', [datatype, bits]),
            (76, '8f', [1, 1, 2, 3, 1, 1, 1, 1]), (108, '3f', [352 * (magic == b'n+1'), 2, 1]),
            (123, 'B', [2]), (252, '2h', codes), (256, '6f', [0, 0.6, 0, 1, 2, 3]),
            (280, '12f', [1, 0, 0, 5, 0, 2, 0, 6, 0, 0, 3, 7]), (344, '4s', [magic])]:
        struct.pack_into(order + form, header, place, *values)
    return bytes(header)


def nifti2():
    header = bytearray(544)
    struct.pack_into('<i8s2h8q', header, 0, 540, b'n+2\0\r\n\x1a\n', 64, 64, 3, 1, 2, 3, 1, 1, 1, 1)
    struct.pack_into('<8dq2d', header, 104, *[1] * 8, 544, 1, 0)
    struct.pack_into('<2i6d', header, 344, 1, 0, 0, 0, 1, 4, 5, 6)
    return bytes(header) + struct.pack('<6d', 0, 1, 2, 2 ** 24 + 1, 4, 5)


def nrrd(encoding, data=b'', more='', kind='short', sizes='2 3 4'):
    return (f'NRRD0005\ntype: {kind}\ndimension: {len(sizes.split())}\nsizes: {sizes}\n'
            f'endian: big\nencoding: {encoding}\n{more}\n').encode() + data


def metaimage(data=b'', more='', source='LOCAL', kind='SHORT', sizes='2 3 4'):
    return (f'ObjectType = Image\nNDims = {len(sizes.split())}\nDimSize = {sizes}\n'
            f'ElementType = MET_{kind}\n{more}ElementDataFile = {source}\n').encode() + data


def png(color=0, bits=8, row=2):
    def chunk(body):
        return struct.pack('>I', len(body) - 4) + body + struct.pack('>I', zlib.crc32(body))
    chunks = [b'IHDR' + struct.pack('>2I5B', 2, 2, bits, color, 0, 0, 0),
              *[b'PLTE' + DATA] * (color == 3),
              b'IDAT' + zlib.compress((b'\0' + DATA[:row]) * 2), b'IEND']
    return b'\x89PNG\r\n\x1a\n' + b''.join(map(chunk, chunks))


def tiff(pages=2, bits=8, samples=1, text='plain', tiled=False, more=(), blocks=()):
    """`blocks` are ImageJ's, as (kind, bytes)."""
    data = struct.pack('<2I', 2, 1) + DATA * 6 + text.encode() + b'\0' * (2 - len(text) % 2)
    tags = {256: 2, 257: 2, 258: bits, 259: 1, 262: 1 + (samples > 2), 277: samples, **dict(more)}
    tags.update({322: 16, 323: 16, 324: 16, 325: 256} if tiled else {273: 16, 278: 2, 279: 48})
    entries = [(tag, 4, 1, value) for tag, value in tags.items()]
    entries += [(270, 2, len(text) + 1, 304), (282, 5, 1, 8), (283, 5, 1, 8)]
    if blocks:
        parts = [b'JIJI' + b''.join(kind[::-1] + struct.pack('<I', 1) for kind, _ in blocks),
                 *[block for _, block in blocks]]
        entries += [(50838, 4, len(parts), 8 + len(data)),
                    (50839, 1, sum(map(len, parts)), 8 + len(data) + 4 * len(parts))]
        data += struct.pack(f'<{len(parts)}I', *map(len, parts)) + b''.join(parts)
    page = struct.pack('<H', len(entries))
    page += b''.join(struct.pack('<2H2I', *entry) for entry in sorted(entries))
    out = b'II*\0' + struct.pack('<I', 8 + len(data)) + data
    for left in reversed(range(pages)):
        out += page + struct.pack('<I', len(out) + len(page) + 4 if left else 0)
    return out


def files(*named):
    """The first is the one to open; with no name, it stands for the folder."""
    return b''.join(b'\n==> %s\n%s' % (name.encode(), data) for name, data in named)


CORNERS = [(0, 0, 0), (9, 0, 0), (0, 9, 0), (0, 0, 9)]
FACES = [(0, 2, 1), (0, 1, 3), (0, 3, 2), (1, 2, 3)]


def lines(form, rows):
    return ''.join(form % row + '\n' for row in rows)


def ply(form):
    return (f'ply\nformat {form} 1.0\ncomment SPACE=LPS\nelement vertex 4\n'
            + lines('property float %s', 'xyz')
            + lines('property uchar %s', ['red', 'green', 'blue'])
            + 'element face 4\nproperty list uchar int vertex_indices\n'
            'element edge 0\nproperty double weight\nend_header\n')


def binary_ply(order, name):
    return (ply(f'binary_{name}_endian').encode()
            + b''.join(struct.pack(order + '3f3B', *corner, 1, 2, 3) for corner in CORNERS)
            + b''.join(struct.pack(order + 'B3i', 3, *face) for face in FACES))


def markups(kind, points, **more):
    placed = [{'position': corner, 'label': 'é', 'visibility': True} for corner in CORNERS[:points]]
    return json.dumps({'markups': [{'type': kind, 'controlPoints': placed, **more}]})


SPACE = 'space: LPS\nspace origin: (1,2,3)\nspace units: "cm" "mm" "m"\nspace directions: '
AXES = '(1,0,0) (0,2,0) (0,0.5,3)\n'
SLICES = [(f's{n}', DATA[:12]) for n in range(1, 5)]
SNAP = '# ITK-SnAP\n 0 0 0 0 0 0 0 "Clear Label"\n 7 255 51 0 0.4 1 1 "left lung"\n'
SEEDS = {
    'nifti': {
        'frames': nifti1() + DATA,
        'big-sform': nifti1('>', 16, 32, (3, 2, 3, 2), (0, 2)) + DATA,
        'rgb': nifti1('<', 128, 24, (3, 2, 2, 4), (0, 0)) + DATA,
        'vectors': nifti1('<', 2, 8, (5, 2, 2, 2, 2, 3)) + DATA,
        'int64': nifti1('<', 1024, 64, (1, 2)) + struct.pack('<2q', -1, 7),
        'second': nifti2(),
        'gzip': gzip.compress(nifti1() + DATA, 0, mtime=0),
        'bzip2': bz2.compress(nifti1() + DATA),
    },
    'nrrd': {
        'raw': nrrd('raw', b'a\nbc' + DATA, 'line skip: 1\nbyte skip: 2\n' + SPACE + AXES),
        'gzip': nrrd('gzip', gzip.compress(DATA, mtime=0), 'byte skip: -1\nspacings: 1 2 nan\n'),
        'bzip2': nrrd('bzip2', bz2.compress(DATA)),
        'hex': nrrd('hex', DATA.hex().encode(), 'units: "um" "mm" "x"\n'),
        'text': nrrd('text', b'1 2.5 -3 4e2', 'kinds: domain time\n', 'double', '2 2'),
        'integers': nrrd('ascii', b'1,2,-3,4', '', 'int64', '2 2'),
        'segments': nrrd('raw', DATA, f'kinds: list domain domain domain\n{SPACE}none {AXES}'
                         + lines('Segment0_%s', ['Name:=a', 'Color:=1 0 0.5', 'LabelValue:=2',
                                                 'Layer:=1']), 'uchar', '2 2 3 4'),
    },
    'metaimage': {
        'placed': metaimage(DATA, 'ElementSpacing = 1 2 3\nOffset = 4 5 6\nHeaderSize = -1\n'
                            'TransformMatrix = 0 1 0 1 0 0 0 0 1\nDistanceUnits = cm\n'),
        'packed': metaimage(zlib.compress(DATA), 'CompressedData = True\n'
                            'AnatomicalOrientation = LPI\nElementByteOrderMSB = True\n'),
        'text': metaimage(b'1 2 3 4.5', 'BinaryData = False\nElementNumberOfChannels = 2\n'
                          'ElementToIntensityFunctionSlope = 2\n', kind='FLOAT', sizes='1 2'),
        'frames': metaimage(DATA, sizes='2 3 2 2'),
    },
    'pictures': {
        'png': png(), 'png-palette': png(3, 4, 1), 'png-rgba': png(6, 16, 16),
        'tiff-rgb': tiff(samples=3), 'tiff-tiles': tiff(tiled=True), 'tiff-bits': tiff(bits=12),
        'tiff-double': tiff(bits=64, more={339: 3, 274: 1, 254: 0}),
        'tiff-planes': tiff(1, 16, 3, more={284: 1, 339: 2}),
        'tiff-imagej': tiff(4, text='ImageJ=1\nimages=4\nchannels=2\nframes=1\nunit=um\n'
                            'spacing=2\ncf=0\nc0=1\nc1=2\n'),
        'tiff-imagej-run': tiff(1, text='ImageJ=1\nimages=3\n'),
        'tiff-ome': tiff(4, text='<OME><Pixels DimensionOrder="XYCZT" SizeC="2" SizeZ="2" '
                         'SizeT="1" PhysicalSizeX="2" PhysicalSizeXUnit="mm"/></OME>'),
    },
    'files': {
        'pair': files(('a.img', DATA), ('a.hdr', nifti1(magic=b'ni1'))),
        'analyze': files(('a.hdr', nifti1(magic=b'')), ('A.IMG', DATA)),
        'nhdr-list': files(('a', nrrd('raw', more='data file: LIST\ns1\ns2\ns3\ns4')), *SLICES),
        'nhdr-pattern': files(('a', nrrd('raw', more='data file: s%01d 4 1 -1\n')), *SLICES),
        'mhd-list': files(('a', metaimage(b's1\ns2\ns3\ns4\n', source='LIST')), *SLICES),
        'mhd-pattern': files(('a', metaimage(source='s%d 1 4 1')), *SLICES),
        'folder': files(('', b''), *[(f'{name}.png', png()) for name in ['a1', 'a2', 'a10', 'b']]),
        'folder-tiff': files(('', b''), ('1.tif', tiff(1)), ('2.tif', tiff(1))),
        'raw': files(('a_2x3x4_uint16.raw', DATA)),
        'atlas': files(('a.nii.txt', b'1 left 2001\r\n2 right 2002\r\n'), ('a.nii.lut', DATA * 16)),
    },
    **dicom_seeds.SEEDS,
    **format_seeds.SEEDS,
    **label_seeds.SEEDS,
    'meshes': {
        'obj': (lines('v %d %d %d 1 0.5 0', CORNERS)
                + 'f 1/1/1 3//2 2\nf -4 -3 -1\nf 1 4 3\nf 2 3 4'),
        'obj-polygon': 'v 0 0 0\nv 4 0 0\nv 4 4 0\nv 2 1 0\nv 0 4 0\nf 1 2 3 \\\n 4 5\n',
        'ply': ply('ascii') + lines('%d %d %d 1 2 3', CORNERS) + lines('3 %d %d %d', FACES),
        'ply-little': binary_ply('<', 'little'), 'ply-big': binary_ply('>', 'big'),
        'stl': 'solid a\n' + lines('facet normal 0 0 0\nouter loop\n%sendloop\nendfacet', [
            lines('vertex %d %d %d', [CORNERS[i] for i in face]) for face in FACES]) + 'endsolid',
        'stl-binary': struct.pack('<80xI', 4) + b''.join(
            struct.pack('<12x9f2x', *[x for i in face for x in CORNERS[i]]) for face in FACES),
        'ase': '*3DSMAX_ASCIIEXPORT 200\n*GEOMOBJECT {\n*NODE_NAME "a"\n*MESH {\n'
               '*MESH_NUMVERTEX 4\n*MESH_NUMFACES 4\n'
               + lines('*MESH_VERTEX %d %d %d %d', [(i, *c) for i, c in enumerate(CORNERS)])
               + lines('*MESH_FACE 0: A: %d B: %d C: %d', FACES) + '}\n}\n',
    },
    'functions': {
        'native': '{"format": "volumex-transfer-function", "version": 1, "rows": [{"label": -1, '
                  '"name": "\\u00e9", "visible": true, "domain": "relative", "opacity-unit": 2, '
                  '"table-width": 4, "red": [[0, 0], [1, 1]], "gradient-opacity": [[0, 0.5]]}]}',
        'vp': '1\n1\n0.9\n0.1\n0.2\n10\n6 0 0 100 0.5 200 1\n4 0 0.25 50 1\n8 0 1 0 0 200 0 0 1\n',
        'xml': '<MRML><VolumeProperty name="a" scalarOpacity="4 0 0.1 9 1" '
               'gradientOpacity="2 0 1" colorTransfer="4 0 1 0.5 0"/></MRML>',
        'vp-json': '{"volumeProperties": [{"components": [{"scalarOpacityUnitDistance": 2.5, '
                   '"rgbTransferFunction": {"points": [{"x": 0, "color": [1, 0, 0], "sharpness": '
                   '0.5, "midpoint": 0.3}, {"x": 9, "color": [0, 1, 0]}]}, "scalarOpacity": '
                   '{"points": [{"x": 0, "y": 0}, {"x": 9, "y": 1}]}}]}]}',
        **{space: '[{"Name": "a", "ColorSpace": "%s", "Points": [0, 0, 0.4, 0.5, 1, 1, 0.5, 0], '
                  '"RGBPoints": [0, 0.2, 0.3, 0.7, 1, 0.7, 0, 0.1]}]' % space
           for space in ['RGB', 'HSV', 'Lab', 'Diverging', 'Step']},
        'map': '{"Name": "a", "RGBPoints": [-1, 0, 0, 0, 1, 1, 1, 1]}',
        'volview': '{"AbsoluteRange": true, "RGBPoints": [0, 1, 1, 1], "OpacityPoints": [0, 1]}',
        'indexed': '[{"Name": "a", "IndexedColors": [1, 0, 0], "Annotations": ["4", "four"]}]',
        'clut': '[FLT]\nmin=-100\nmax=410\n[INT]\nnumnodes=2\n[BYT]\nnodeintensity0=0\n'
                'nodeintensity1=255\n[RGBA255]\nnodergba0=0|0|0|0\nnodergba1=255|102|0|51\n',
        'procedural': '# Color procedural file a\n0 0 0 0\n200 1 0.5 0\n',
    },
    'labels': {
        'ctbl': '# Color table file a.ctbl\n0 Background 0 0 0 0\n7 left_lung 255 51 0 102\n',
        'snap': SNAP, 'utf-16': SNAP.encode('utf-16'), 'latin-1': b'1 caf\xe9\r2 b\r',
        'freesurfer': '#No. Label Name: R G B A\n0 Unknown 9 9 9 0\n2  wm_lh \t255 51  0   0\n',
        'csv': 'LabelValue,Name,Color_R,Color_G,Color_B,Color_A\n1,"a, ""b""",0,0,255,9\n',
        'spreadsheet': 'sep=;\nMy table;;\nid;name;r;g;b;a\n7;left lung;1;0,2;0;0,4',
        'bids': 'index\tname\tcolor\n1\tone\t#ff3300\n',
        'text-lut': '* s=byte\tindex\nS\t3\t0\t51\t255\n', 'lut': bytes(range(256)) * 3,
    },
    'markups': {
        'points': markups('Fiducial', 2, display={'color': [1, 0, 0.5], 'opacity': 0.5}),
        'line': markups('Line', 2, name='a', coordinateSystem='RAS', coordinateUnits='um'),
        'angle': markups('Angle', 3, coordinateUnits=['mm', 'UCUM', 'millimeter']),
        'curve': markups('Curve', 4, measurements=[{'name': 'length', 'units': 'mm', 'value': 9}]),
        'loop': markups('ClosedCurve', 3, volumex={'curveType': 'linear', 'onTop': False}),
        'box': markups('ROI', 0, center=[1, 2, 3], size=[4, 5, 6], insideOut=True,
                       orientation=[0, 1, 0, -2, 0, 0, 0, 0.1, 1]),
        'sphere': markups('ROI', 1, size=[4, 4, 4], volumex={'shape': 'sphere'}),
        'unplaced': markups('Line', 0, controlPoints=[{'positionStatus': 'undefined'}]),
        'plane': markups('Plane', 3, display={'visibility': False}),
    },
    'hdr': {
        'plain': b'#?RADIANCE\nFORMAT=32-bit_rle_rgbe\nEXPOSURE=2\n\n-Y 2 +X 3\n'
                 + b'\x80\x40\x20\x81\x01\x01\x01\x02' * 2,
        'runs': b'#?RGBE\n\n+Y 1 -X 8\n\x02\x02\x00\x08' + b'\x85\x80\x03\x10\x20\x30' * 4,
    },
    'words': {str(n): text for n, text in enumerate([
        'plane:1,0,0,-5', 'sphere:1,2,3,4', 'box:1,2,3,4,5,6,0,1,0', 'cylinder:1,2,3,4,5,1,1,0',
        'prism:1,2,3,4,5,6,0,0,1', 'tomato', 'transparent', '#ff880080', 'rgb(255, 136, 0)',
        'rgba(100% 50% 0% / 0.5)', '0.2', '1,0.5,0'])},
    'options': {str(n): text.replace(' ', '\n') for n, text in enumerate([
        'info --json v.nii --frame=0 --series=0', 'info m.obj', 'series v.nii', 'presets',
        'convert v_4x4x4_uint8.raw out.nrrd',
        'convert v_4x4x4_uint8.raw out.nii --raw-size=2x2,2 --raw-type=int16 --raw-components=2 '
        '--raw-byte-order=big --raw-header-bytes=-1 --raw-spacing=1,0.5,2',
        'measure v.nii --labels=h.nii --json --over-time', 'measure v.nii --position=1,2,1 --csv',
        'measure v.nii --markups=r.mrk.json',
        'slice v.nii -o o.png --plane=coronal --position=1,2,1 --window=9 --level=60 --size=4x3 '
        '--view-height=5 --thickness=2 --slab-mode=average --labels=v.nii',
        'render v.nii -o o.bmp --volume=h.nii:tf=hot:opacity=0.5:role=tint --channel=0',
        'render v.nii -o o%02d.png --orbit=2 --size=4x3 --timing --tf=hot --backend=cpu',
        'render v.nii -o o.bmp --labels=v.nii --mode=specular --smooth-labels --step=0.5 '
        '--scale-x=2 --fog=linear --fog-start=1 --fog-end=3 --fog-color=#123 --depth-shading=1',
        'render v.nii -o o.bmp --azimuth=10 --zoom=2 --view-height=9 --field-of-view=20 --pan-x=1 '
        '--near-plane=1 --far-plane=90 --target-x=1 --stereo=anaglyph --eye-separation=2',
        'render v.nii -o o.bmp --keep=box:1,2,1,4,5,6,0,1,0 --cut=prism:1,2,3,1,5,6,0,0,1 '
        '--keep=mesh:m.obj --cut=sphere:1,1,1,1 --cut=cylinder:2,2,2,1,5 --keep=plane:1,0,0,1',
        'render -o o.bmp --surface=m.obj:color=gold:opacity=0.5:twist=9:triangle-budget=3 '
        '--terrain=h.nii:relief=2:style=wireframe:line-width=2 --render-style=cel',
        'render v.nii -o o.png --illumination=path-traced --environment=uniform --exposure=1 '
        '--aperture=1 --focus-distance=9 --bit-depth=16 --fit --dpi=300',
        'render v.nii -o o.tif --illumination=shadows --shadow-softness=0.5 --show-color-bar '
        '--show-scale-bar --show-orientation --title=T --text=1,-2,x --markups=r.mrk.json',
        'render v.nii -o o.gif --flight=3 --view=a:azimuth=9 --view=b:zoom=2 --fps=5',
        'render t.nrrd -o o%d.png --time-series', 'slice v.nii -o o.gif --sweep',
        'render s.vlxscene -o o.png --scene-volume=0 --window=9 --save-scene=o.vlxscene',
        'info --json s.vlxscene', 'convert v.nii o.ome.zarr', 'convert h.nii o.ply --label=56',
        'convert h.nii o.seg.nrrd', 'measure t.nrrd --markups=r.mrk.json --over-time --csv',
        'export v.nii -o o.html --labels=h.nii --volume=t.nrrd --surface=m.obj --separate-data',
    ])},
}
SEEDS['nifti']['extensions'] = format_seeds.with_extensions(nifti1(dim=(3, 2, 3, 4))) + DATA
SEEDS['zarr'] = zarr_seeds.STORES
SEEDS['zarr-shards'] = zarr_seeds.SHARDS
SEEDS['scenes'] = scene_seeds.SEEDS
SEEDS['studies'] = {
    'minc-records': SEEDS['minc']['records'],
    'mrc-stack': SEEDS['mrc']['halves'],
    'vti-channels': SEEDS['vti']['pieces'],
    'nifti-frames': SEEDS['nifti']['gzip'],
    'nifti-channels': SEEDS['nifti']['vectors'],
    'nrrd-channels': nrrd('raw', DATA, 'kinds: list space space space time\n'
                          'labels: "c" "x" "y" "z" "t"\n', 'uchar', '2 2 3 2 2'),
    'nrrd-sequence': nrrd('gzip', gzip.compress(DATA, mtime=0), 'kinds: list domain domain domain\n'
                          'axis 0 index type:=numeric\n', 'uchar', '2 2 3 4'),
    'nrrd-segments': SEEDS['nrrd']['segments'],
    'metaimage-channels': metaimage(DATA, 'ElementNumberOfChannels = 2\n', sizes='1 3 2 2'),
    'tiff-samples': tiff(samples=2),
    'tiff-imagej': tiff(8, text='ImageJ=1\nimages=8\nchannels=2\nslices=2\nframes=2\nmax=9\n',
                        blocks=[(b'rang', struct.pack('<4d', 0, 9, 2, 40)), (b'luts', DATA * 16)]),
    'tiff-ome': tiff(4, text='<OME UUID="u"><Pixels DimensionOrder="XYZTC" SizeC="2" SizeZ="1" '
                     'SizeT="2"><Channel Name="a" Color="-16776961"/><Channel Fluor="b"/>'
                     '<TiffData IFD="2" PlaneCount="2"><UUID FileName="input">u</UUID></TiffData>'
                     '<TiffData IFD="0" FirstC="1" FirstZ="0" FirstT="0" PlaneCount="2"/>'
                     '</Pixels></OME>'),
}
SEEDS['caret-xml'] = {'table': format_seeds.CARET}
SEEDS['tiff-descriptions'] = {
    'ome': '<OME UUID="u"><Image Name="i"><Pixels DimensionOrder="XYZTC" SizeC="2" SizeZ="1" '
           'SizeT="2" PhysicalSizeX="2" PhysicalSizeXUnit="nm" PhysicalSizeZ="3">'
           '<Channel Name="a" Color="-16776961" SamplesPerPixel="1"/><Channel Fluor="b"/>'
           '<TiffData IFD="2" PlaneCount="2"><UUID FileName="input">u</UUID></TiffData>'
           '<TiffData IFD="0" FirstC="1" FirstZ="0" FirstT="0" PlaneCount="2"/>'
           '</Pixels></Image></OME>',
    'ome-images': '<OME>' + '<Image><Pixels DimensionOrder="XYCZT" SizeC="1" SizeZ="2" SizeT="1"/>'
                  '</Image>' * 2 + '</OME>',
    'imagej': 'ImageJ=1\nimages=4\nchannels=2\nslices=1\nframes=2\nunit=um\nspacing=2\nmax=9\n',
}
SEEDS['environments'] = {'runs': SEEDS['hdr']['runs']}
STUDY = [('a/v.nhdr', nrrd('raw', more='data file: ../b/v.raw\n')), ('b/v.raw', DATA),
         ('./c.nii.gz', SEEDS['nifti']['gzip']), ('c.nii.txt', b'1 left\n')]
SCENE = [('scene.vlxscene', scene_seeds.IN_ARCHIVE.encode()), ('d/v.nrrd', nrrd('raw', DATA)),
         ('d/e.hdr', SEEDS['hdr']['runs'])]
SEEDS['archives'] = archive_seeds.seeds(STUDY, SCENE)
SEEDS['archive-members'] = {
    'study': files(*STUDY), 'scene': files(*SCENE),
    'slices': files(('s/1.png', png()), ('s/2.png', png()), ('s/2.png', png())),
    'nested': files(('/a.zip', SEEDS['archives']['zip']), ('../v.mgh', SEEDS['mgh']['table'])),
}


def main(folder):
    # The readers compare words in ways that libFuzzer cannot watch, so it is given their strings.
    words = {word for source in PARSERS
             for word in re.findall(rb'(?<!_\()"([\w *-]{2,32})"', source.read_bytes())}
    shutil.rmtree(folder / 'seeds', ignore_errors=True)
    for target, seeds in SEEDS.items():
        (folder / 'seeds' / target).mkdir(parents=True)
        for name, seed in seeds.items():
            data = seed.encode() if isinstance(seed, str) else seed
            (folder / 'seeds' / target / name).write_bytes(data)
            words.update(re.findall(rb'[A-Za-z_]{3,32}', data))
    (folder / 'seeds.dict').write_bytes(b''.join(b'"%s"\n' % word for word in sorted(words)))


if __name__ == '__main__':
    main(Path(sys.argv[1]))
