"""Adds what is new to the baselines. It refuses to take anything out of them."""

import sys
import tempfile
from pathlib import Path

import abi
import interface

sys.path.append(str(abi.ROOT / "tests/python"))  # As pytest.ini does, for chromium.py.


def main():
    lines = sorted(interface.describe() + interface.describe_web())
    texts = {interface.BASELINE: "".join(f"{line}\n" for line in lines)}
    found = []
    if interface.BASELINE.exists():
        found = interface.breaks(interface.BASELINE.read_text(encoding="utf-8").splitlines(), lines)
    with tempfile.TemporaryDirectory() as folder:
        for name, text in abi.describe(Path(folder)).items():
            path = abi.baseline(name)
            texts[path] = text
            if path.exists():
                found.append(abi.breaks(path.read_text(), text, Path(folder)))
    if any(found):
        sys.exit("\n".join(["Nothing was recorded, since this would break programs:", *found]))
    for path, text in texts.items():
        path.write_text(text, encoding="utf-8")


main()
