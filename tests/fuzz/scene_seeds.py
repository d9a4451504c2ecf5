"""Scenes that name the files of scene-target.c."""

import json

MATRIX = [2, 0, 0, 1, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1]
AXES = [0, 1, 0, -1, 0, 0, 0, 0, 1]
LOOK = {'version': 1, 'rows': [{'label': -1, 'opacity': [[0, 0], [3, 1]]}]}


def scene(**members: object) -> str:
    return json.dumps({'format': 'volumex-scene', 'version': 1, **members})


def file(path: str, **members: object) -> dict:
    return {'path': path, 'fingerprint': '0123456789abcdef', **members}


IN_ARCHIVE = scene(volumes=[{'buffer': file('d/v.nrrd', embedded=True)}],
                   settings={'environment': file('d/e.hdr', embedded=True)})
SEEDS = {
    'volumes': scene(
        volumes=[
            {'buffer': file('v.nrrd', matrix=MATRIX, units='HU', read={'channel': 0, 'frame': 0}),
             'labels': file('v.nrrd', embedded=True, overlaps=[{'value': 3, 'labels': [1, 2]}],
                            read={'as-labels': True, 'units': 'auto',
                                  'reference': {'size': [2, 2, 2], 'matrix': MATRIX}}),
             'name': 'CT', 'opacity': 0.5, 'color': 'red', 'transfer-function': LOOK},
            {'sequence': file('t.nrrd', rate=5), 'matrix': MATRIX, 'transfer-function': 0},
            {'sequence': {'frames': [file('v.nrrd', embedded=True)] * 2}},
            {'buffer': file('m.obj', read={'raw': {
                'size': [2, 2, 2], 'element-type': 'int16', 'components': 1, 'header-bytes': -1,
                'byte-order': 'big-endian', 'spacing': [1, 2, 3]}})}],
        cursor={'position-x': 1, 'axes': AXES, 'aligned-to': 1},
        **{'gradient-edits': [{'x': 0, 'y': 1, 'z': 1, 'buffer': file('g.nrrd', embedded=True)}]}),
    'shapes': scene(
        shapes=[{'type': 'clip', 'shape': 'mesh', 'mesh': file('m.obj'), 'invert': True},
                {'type': 'surface', 'matrix': MATRIX, 'mesh': file(
                    'm.obj', embedded=True, **{'smooth-edges': True,
                                               'intensity-levels': file('l.nrrd')})},
                {'type': 'marker', 'text': 'A', 'picture': file('p.nrrd'), 'color': [1, 0, 0, 1]}],
        measurements=[{'kind': 'box', 'points': '1,2,3', 'axes': AXES, 'size-x': 4}]),
    'settings': scene(
        settings={'blend-mode': 'maximum', 'blend-mode-set': False, 'frame': 1, 'ray-samples': 9,
                  'environment': file('m.obj')},
        camera={'azimuth': 30, 'projection': 'parallel'},
        views=[{'name': 'Top', 'elevation': 90}],
        attached={
            '3d': {'camera': {'zoom': 2}, 'figure': {'title': 'T', 'texts': [
                {'number': 1, 'text': 'x', 'x': 1, 'y': -2, 'color': [1, 1, 1, 1]}]}},
            'axial': {'plane': 'straightened', 'cursor': {'axes': AXES},
                      'curve': {'kind': 'curve', 'points': '0,0,0 1,1,1'}},
            'other': {'names': ['a']}}),
    'missing': scene(volumes=[
        {'source': file('a.zarr', read={'image': '.', 'channel': 0, 'memory-budget': 8}),
         'label-source': file('{patient-0123}')},
        {'buffer': {'escaped-path': 'b.nii'}}]),
}
