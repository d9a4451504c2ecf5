"""A parser that is added without a fuzz target or a seed fails here."""
import re
from pathlib import Path

import pytest

from seeds import ROOT, SEEDS

# Where a target is not named after the format that it reads.
TARGET_OF_FORMAT = {'tiff': 'pictures', 'png': 'pictures', 'minc1': 'minc', 'minc2': 'minc'}


def find_all(pattern: str, path: Path) -> list[str]:
    found = re.findall(pattern, path.read_text(), re.MULTILINE)
    assert found, f'{path} has nothing like {pattern}'
    return found


def test_every_volume_format_has_seeds() -> None:
    [table] = ROOT.glob('core/io/**/vlx-formats.c')
    for name in find_all(r'\bvlx_(?!formats|source)(\w+)_sniff\b', table):
        assert SEEDS.get(TARGET_OF_FORMAT.get(name, name)), name


def test_every_command_has_a_seed() -> None:
    seeded = {seed.split('\n')[0] for seed in SEEDS['options'].values()}
    assert set(find_all(r'\{"(\w+)", cli_', ROOT / 'demo/cli/main.c')) == seeded


@pytest.mark.parametrize('name, start', [('targets.c', r'^    \{"[^,]*'),
                                         ('README.md', r'^\| `[^|]*')])
def test_every_target_is_listed(name: str, start: str) -> None:
    listed = re.findall(r'[\w-]+', ' '.join(find_all(start, ROOT / 'tests/fuzz' / name)))
    assert sorted(listed) == sorted(SEEDS)
