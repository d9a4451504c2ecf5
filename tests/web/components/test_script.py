"""The joined script: its size, and that renaming its variables changes no meaning."""

import os
import subprocess
import sys
from pathlib import Path

JOIN = Path(os.environ["VOLUMEX_SOURCE_DIR"], "widgets/web/join.py")
# Each name here is a variable in one place and a property in another.
TRICKY = r"""
import { size as length, Box } from "./box.js";
const key = "k", pattern = /[/{]key\//u;
export function run({ size = 1, key: other, ...rest }, [, get]) {
  const object = { size, [key]: other, get get() { return get; }, length() { return length; } };
  let text = `key ${{ key }.key} ${`${size ? { size }.size : key}`}`;
  outer: for (const each of [1, 2]) {
    switch (each) {
      case 1: { text += size - -each + +each; continue outer; }
      default: { const { length } = text; text += length; }
    }
  }
  return [object.size, object.k, object.get, object.length(), rest, text, new Box(size).twice,
          pattern.test("{key/"), [size].map((size) => ({ size })), 6 / size / 3, Math.PI > size,
          [rest?.toLocaleString, rest.nothing?.toLocaleString, rest.toLocaleString].map(Boolean)];
}
"""
BOX = """
export const unused = 0;
export const size = 7;
export class Box extends Object {
  static size = size;
  #size = () => { return size; };
  constructor(size) { super(); this.size = size; }
  get twice() { return this.#size() + Box.size + this?.size; }
}
"""


def test_the_script_is_under_200_kb(site):
    assert (site / "study_files/volumex.js").stat().st_size < 200_000


def test_renaming_keeps_the_meaning(page, tmp_path):
    (tmp_path / "main.js").write_text(TRICKY)
    (tmp_path / "box.js").write_text(BOX)
    subprocess.run([sys.executable, JOIN, "main.js", "out.js", "out.d"], cwd=tmp_path, check=True)
    joined = (tmp_path / "out.js").read_text()
    assert "other" not in joined and "each" not in joined
    assert page.evaluate(joined + "Volumex.run({size: 2, key: 3, more: 4}, [5, 6])") == [
        2, 3, 6, 7, {"more": 4}, "key k 248", 16, True, [{"size": 2}], 1, True,
        [True, False, True]]
