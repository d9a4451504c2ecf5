"""Seeds for the targets in dicom-targets.c, which take what the helper would find in a file."""
import re
import struct
from pathlib import Path
from typing import Any, Iterator

HEADER = Path(__file__).parents[2] / 'core/io/volume/dicom/vlx-dicom-tags-private.h'
TAGS = {name.lower(): int(number, 16)
        for name, number in re.findall(r'X\((\w+), (0x\w+)\)', HEADER.read_text())}
ITEM = 0xfffee000
Tags = dict[Any, Any]


def words(*numbers: int) -> bytes:
    return struct.pack(f'<{len(numbers)}H', *numbers)


def records(tags: Tags, depth: int = 0) -> Iterator[tuple[int, int, bytes, bytes]]:
    """A key is a name in TAGS, or a number. Bytes are words, a list is a sequence, and the rest is
    text."""
    for name, value in tags.items():
        tag = TAGS.get(name, name)
        if isinstance(value, list):
            yield tag, depth, b'SQ', b''
            for item in value:
                yield ITEM, depth + 1, b'SQ', b''
                yield from records(item, depth + 1)
        elif isinstance(value, bytes):
            yield tag, depth, b'US', value
        else:
            yield tag, depth, b'LO', str(value).encode('latin-1')


def image(z: float, more: Tags) -> Tags:
    return {'transfer_syntax': '1.2.840.10008.1.2.1', 'character_set': 'ISO_IR 144',
            'series_description': '\xe9', 'sop_instance': f'1.{z}', 'series': '1.2',
            'instance_number': z, 'slice_spacing': 2, 'position': f'0\\0\\{z}',
            'orientation': '1\\0\\0\\0\\1\\0', 'pixel_spacing': '1\\2', 'rows': words(2),
            'columns': words(2), 'bits_allocated': words(16), 'signed': words(1), 'slope': 2,
            **more}


def lines(tags: Tags) -> bytes:
    """One header, as take_records() takes it."""
    return b''.join(struct.pack('<IB2s', tag, depth, vr) + value + b'\n'
                    for tag, depth, vr, value in [*records(tags), (0, 0, b'UN', b'')])


def dicom(z: float = 0, **more: Any) -> bytes:
    return lines(image(z, more))


def replies(pixel_bytes: int = 2, **more: Any) -> bytes:
    """What the helper says of two files: their headers, and then their pixels."""
    out = b''
    for z in 0, 2:
        header = b''.join(struct.pack('=2IH2s', tag, len(value), depth, vr) + value
                          for tag, depth, vr, value in records(image(z, more)))
        out += struct.pack('=2Q6I', len(header), 144, 0, 0, 0, 0, 0, 0) + header
    size = 4 * pixel_bytes
    pixels = struct.pack('=2Q6I', size, 0, 0, 2, 2, 1, 1, pixel_bytes) + bytes(range(size))
    return out + pixels * 2


def csa(**fields: list[float]) -> bytes:
    return b'SV10' + bytes(12) + b''.join(
        struct.pack('<76sI4x', name.encode(), len(items))
        + b''.join(struct.pack('<4xI8x8s', 8, b'%f' % item) for item in items)
        for name, items in fields.items())


def frame(z: int, b: int) -> Tags:
    return {'plane_position': [{'position': f'0\\0\\{z}'}],
            'frame_content': [{'dimension_values': words(z + 1, b + 1), 'stack': 1}],
            'diffusion': [{'b_value': 500 * b, 'b_matrix': [{'b_xx': 1, 'b_xy': 2}]}]}


RLE = {'transfer_syntax': '1.2.840.10008.1.2.5'}
PET = {'modality': 'PT', 'pet_units': 'BQML', 'weight': 70, 'height': 1.7, 'sex': 'F',
       'decay_correction': 'START', 'series_date': 20250101, 'series_time': 120000,
       'acquisition_time': '110000.5', 'actual_duration': 60000, 'frame_reference_time': 30000,
       'time_zone': '+0100',
       'tracers': [{'injected_dose': 3e8, 'half_life': 6586,
                    'injection_date_time': '20250101090000+0000'}]}
HEADERS = {
    'uneven': dicom(0) + dicom(2) + dicom(6),
    'times': dicom(0) + dicom(0, echo_time=9) + dicom(1, series='1.3'),
    'passes': b''.join(dicom(z, acquisition_number=z % 2) for z in (0, 2, 4, 3, 5, 7)),
    'runs': b''.join(dicom(z, instance_number=i) for i, z in enumerate((0, 2, 4, 3, 5, 7))),
    'diffusion': dicom(siemens_b_value=0) + dicom(ge_b_value='1000000900\\8', ge_gradient_x=1),
    'dose': dicom(modality='RTDOSE', frames=3, dose_offsets='0\\2\\4', dose_units='GY'),
    'tomo': dicom(frames=3, image_type='RECON TOMO'),
    'gated': dicom(frames=4, slice_vector=words(1, 2, 1, 2), time_slot_vector=words(1, 1, 2, 2)),
    'cine': dicom(frames=3, frame_time=40, pixel_spacing='', regions=[
        {'region_units_x': 3, 'region_units_y': 3, 'region_delta_x': 0.1, 'region_delta_y': 0.2}]),
    'enhanced': dicom(frames=4, frame_groups=[frame(z, b) for z in (0, 1) for b in (1, 0)],
                      dimensions=[{'dimension_pointer': TAGS[name]}
                                  for name in ('stack_position', 'b_value')]),
    'mosaic': dicom(image_type='MOSAIC',
                    csa_header=csa(NumberOfImagesInMosaic=[3], SliceNormalVector=[0, 0, 1])),
    'escapes': dicom(character_set='ISO 2022 IR 13\\ISO 2022 IR 87',
                     series_description='\xd1\x1b$B6;\x1b(J\x1b$)C\xc8\xe4\x1b$(D0!'),
    'palette': dicom(photometric='PALETTE COLOR', red_descriptor=words(8, 1, 16),
                     red_data=words(1, 2), green_data=words(900),
                     blue_segments=words(0, 1, 5, 1, 2, 9, 2, 1, 0, 0)),
    'lut': dicom(modality_lut=[{'lut_descriptor': words(2, 5, 16), 'lut_data': words(7, 8)}],
                 padding=3),
    'maps': dicom(maps=[{'map_first': 0, 'map_last': 1, 'map_data': '0.5\\2'},
                        {'map_first': 5, 'map_last': 9, 'map_slope': 3}]),
    'pet': dicom(0, **PET) + dicom(2, **{**PET, 'decay_correction': 'NONE'}),
    'lean': dicom(**{**PET, 'pet_units': 'GML', 'suv_type': 'LBMJANMA'}),
    'counts': dicom(**{**PET, 'pet_units': 'CNTS', 'philips_activity_factor': 0.5}),
}
PLAIN = {'bits_stored': 12, 'high_bit': 13}
SEEDS = {
    'dicom': HEADERS,
    'dicom-pixels': {
        **HEADERS,
        'plain': dicom(0, **PLAIN) + dicom(1, **PLAIN, intercept=-9),
        'padded': dicom(padding=-30000, padding_limit=16, photometric='MONOCHROME1'),
        'deep': dicom(bits_allocated=32, bits_stored=24),
        'doubles': dicom(bits_allocated=64, signed=''),
        'color': dicom(**RLE, samples=3, bits_allocated=8),
        'bits': b''.join(dicom(z, bits_allocated=1) for z in (0, 2, 6)),
    },
    'dicom-replies': {'decoded': replies(**RLE), 'plain': replies(**PLAIN),
                      'narrow': replies(1, **RLE)},
}
