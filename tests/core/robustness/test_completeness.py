"""A public function that saves, or that works in the background, must have its place in the tests
of a full disk, or in a stress test."""
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


def read_all(*patterns: str) -> str:
    return "".join(path.read_text() for pattern in patterns for path in ROOT.glob(pattern))


@pytest.mark.parametrize("ending, tests", [
    (r"_(?:save(?:_(?!async|finish)[a-z]+)?|convert|to_file)",
     ["core/robustness/test-full-disk.c", "widgets/robustness/test-widget-extremes.c"]),
    (r"_async", ["widgets/robustness/stress-jobs.c"]),
], ids=["saving", "background"])
def test_every_function_is_tried(ending: str, tests: list[str]) -> None:
    headers = read_all("core/**/*.h", "widgets/**/*.h")
    functions = set(re.findall(rf"VLX_API[^;(]*\b(vlx_\w+{ending})\(", headers))
    called = set(re.findall(r"\bvlx_\w+", read_all(*(f"tests/{name}" for name in tests))))
    assert functions
    assert functions - called == set()
