"""Seeds for DICOM segmentations and structure sets, and for the target in segments-target.c."""
from typing import Any

from dicom_seeds import Tags, dicom, image, lines, words

SEG, RTSTRUCT = '1.2.840.10008.5.1.4.1.1.66.4', '1.2.840.10008.5.1.4.1.1.481.3'


def frame(number: int, position: str, **more: Any) -> Tags:
    return {0x0062000a: [{0x0062000b: words(number)}], 'plane_position': [{'position': position}],
            **more}


def seg(kind: str, frames: list[Tags], **more: Any) -> bytes:
    return lines(image(0, {
        'sop_class': SEG, 'modality': 'SEG', 'series': '1.4', 'signed': words(0),
        'bits_allocated': 1 if kind == 'BINARY' else 8, 'frames': len(frames), 0x00620001: kind,
        0x00620002: [{0x00620004: words(1), 0x00620005: 'a', 0x0062000d: words(9000, 500, 40000)},
                     {0x00620004: words(2), 0x0062000c: words(300)}],
        0x0062000e: words(99), 'frame_groups': frames, **more}))


def contour(points: str, kind: str = 'CLOSED_PLANAR') -> Tags:
    return {0x30060042: kind, 0x30060046: points.count(' ') + 1,
            0x30060050: points.replace(' ', '\\').replace(',', '\\')}


def rtstruct(*regions: list[Tags]) -> bytes:
    return lines({
        'transfer_syntax': '1.2.840.10008.1.2', 'sop_class': RTSTRUCT, 'modality': 'RTSTRUCT',
        'series': '1.5', 'sop_instance': '1.6', 'frame_of_reference': '1.7',
        0x30060020: [{0x30060022: n, 0x30060026: f'r{n}'} for n in range(len(regions))],
        0x30060039: [{0x30060084: n, 0x3006002a: '9\\99\\255', 0x30060040: contours}
                     for n, contours in enumerate(regions)]})


OUTLINES = [contour(f'0,0,{z} 9,0,{z} 9,9,{z} 0,9,{z}') for z in (0, 2, 6)]
SEEDS = {
    'dicom-labels': {
        'binary': seg('BINARY', [frame(1, '0\\0\\0'), frame(2, '0\\0\\0'), frame(1, '0\\0\\6')]),
        'fractional': seg('FRACTIONAL', [frame(1, '0\\0\\0'), frame(2, '0\\1\\2')]),
        'labelmap': seg('LABELMAP', [frame(1, f'0\\0\\{z}') for z in (0, 1, 2.7)], padding=2),
        'crossed': seg('BINARY', [frame(1, '0\\0\\0'), frame(
            2, '4\\0\\0', plane_orientation=[{'orientation': '1\\0\\0\\0\\0.6\\0.8'}])]),
        'unplaced': seg('BINARY', [frame(1, ''), frame(1, '')], position=''),
        'structures': rtstruct(OUTLINES + [contour('2,1,2 7,1,2 7,6,2')],
                               [contour('1,1,1', 'POINT')]),
        'tilted': rtstruct([contour('0,0,0 9,0,4 0,9,1', 'CLOSEDPLANAR_XOR')], OUTLINES[:1]),
        'on-an-image': (dicom(0, frame_of_reference='1.7') + dicom(2, frame_of_reference='1.7')
                        + rtstruct(OUTLINES)),
    },
    'surfaces': {'noise': bytes(n * n % 251 for n in range(3, 120)), 'solid': bytes([2] * 30)},
}
