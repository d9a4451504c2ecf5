"""An exported page beside NiiVue, in headless Chromium on SwiftShader.

Both draw ch2.nii.gz in 3D at 512×512, served from this machine. Each round has a new browser, so no
shader is cached. A picture counts once its pixels have been read back.
"""

import argparse
import functools
import gzip
import http.server
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
os.environ.setdefault("VOLUMEX_SOURCE_DIR", str(ROOT))
sys.path.insert(0, str(ROOT / "tests/python"))
from chromium import SOFTWARE_WEBGL, Page, launched  # noqa: E402
from screen import HEAD  # noqa: E402

NIIVUE = "@niivue/niivue@0.69"
SIDE = 512
FRAMES = 12

# Each page defines `first`, a promise of the times of its pictures, and `frame(azimuth)`.
NIIVUE_PAGE = f"""<!doctype html><body style="margin: 0">
<div style="width: {SIDE}px; height: {SIDE}px"><canvas></canvas></div>
<script src="niivue.umd.js"></script>
<script>
const nv = new niivue.Niivue({{sliceType: niivue.SLICE_TYPE.RENDER, show3Dcrosshair: false}});
const pixel = new Uint8Array(4);
const settle = () => nv.gl.readPixels(0, 0, 1, 1, nv.gl.RGBA, nv.gl.UNSIGNED_BYTE, pixel);
var frame = (azimuth) => (nv.setRenderAzimuthElevation(azimuth, 15), settle());
var first = nv.attachToCanvas(document.querySelector("canvas"))
  .then(() => nv.loadVolumes([{{url: "ch2.nii.gz"}}]))
  .then(() => (settle(), {{first: performance.now(), full: performance.now()}}));
</script>"""

# It takes the place of the default page's layout, and leaves the script and the data as they are.
VOLUMEX_BODY = f"""<body style="margin: 0; overflow: hidden">
<volumex-view src="#volumex-scene" style="width: {SIDE}px; height: {SIDE}px"></volumex-view>
<script>
const view = document.querySelector("volumex-view"), times = {{}};
const canvas = () => view.shadowRoot.querySelector("canvas");
const settle = () => canvas().getContext("2d").getImageData(0, 0, 1, 1);
for (const name of ["drawImage", "putImageData"]) {{
  const paint = CanvasRenderingContext2D.prototype[name];
  CanvasRenderingContext2D.prototype[name] = function (...given) {{
    paint.apply(this, given);
    if (this.canvas === canvas()) times.first ??= (settle(), performance.now());
  }};
}}
var frame = async (azimuth) => ((view.azimuth = azimuth), await view.whenDrawn(), settle());
var first = view.ready.then(() => (settle(), {{...times, full: performance.now()}}));
</script>"""

ORBIT = f"""const frames = [];
for (let i = 1; i <= {FRAMES}; i++) {{
  const start = performance.now();
  await frame(i * 360 / {FRAMES} + 5);
  frames.push(performance.now() - start);
  // The browser puts the frame on its screen, which is no part of drawing the next.
  for (let n = 0; n < 3; n++) await new Promise(requestAnimationFrame);
}}
frames"""


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    def log_message(self, *arguments):
        pass


def prepare(folder, build, niivue, options):
    """Fills the folder with both pages, and returns the sizes of their parts."""
    subprocess.run([build / "demo/cli/volumex", "export", HEAD, "-o", folder / "default.html",
                    "--elevation=15", *options], check=True, stdout=subprocess.DEVNULL)
    text = (folder / "default.html").read_text()
    script = max(re.findall(r"<script>.*?</script>", text, re.DOTALL), key=len)
    data = text[text.index('<script type="application/json"'):]
    (folder / "volumex.html").write_text(
        f'<!doctype html><meta charset="utf-8">{script}{VOLUMEX_BODY}{data}')
    (folder / "niivue.html").write_text(NIIVUE_PAGE)
    shutil.copy(niivue / "dist/niivue.umd.js", folder)
    shutil.copy(HEAD, folder)
    peer = (folder / "niivue.umd.js").read_bytes()
    return {"volumex": {"script": len(script.encode()), "sent": len(gzip.compress(text.encode()))},
            "niivue": {"script": len(peer), "sent": len(gzip.compress(peer)) + HEAD.stat().st_size}}


def install_niivue(prefix):
    package = prefix / "node_modules/@niivue/niivue"
    if not package.exists():
        subprocess.run(["npm", "install", "--prefix", prefix, "--ignore-scripts", "--no-audit",
                        "--no-fund", NIIVUE], check=True, stdout=sys.stderr)
    return package


def measure(address, picture):
    # Chromium's helpers may still be writing to the profile when it has ended.
    scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    with scratch as profile, launched(profile, *SOFTWARE_WEBGL) as browser:
        page = Page(browser)
        page.resize(SIDE, SIDE)
        # The browser's own start, its GPU process included, is nobody's time.
        page.evaluate('!!document.createElement("canvas").getContext("webgl2"); '
                      "await new Promise((resolve) => setTimeout(resolve, 1000))")
        page.open(address)
        times = page.evaluate("await first")
        times["frame"] = statistics.median(page.evaluate(ORBIT))
        if picture:
            Image.fromarray(page.picture()).save(picture)
        assert page.errors == [], page.errors
        return times


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--niivue", type=Path, help="its package; by default it is installed")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", choices=["volumex", "niivue"])
    parser.add_argument("--pictures", type=Path, help="a folder for each page's last picture")
    given, export_options = parser.parse_known_args()

    with tempfile.TemporaryDirectory() as folder:
        niivue = given.niivue or install_niivue(given.build / "tests/bench/niivue")
        sizes = prepare(Path(folder), given.build, niivue, export_options)
        handler = functools.partial(QuietHandler, directory=folder)
        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        rounds = {name: [] for name in sizes if given.only in (None, name)}
        for _ in range(given.rounds):
            for name, results in rounds.items():
                results.append(measure(f"http://127.0.0.1:{server.server_port}/{name}.html",
                                       given.pictures and given.pictures / f"{name}.png"))

    print(f"ch2.nii.gz is {HEAD.stat().st_size / 1e3:.0f} kB.\n")
    print("| | Script, kB | All, gzipped, kB | First picture, ms | Full picture, ms | Frame, ms |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, results in rounds.items():
        figures = [size / 1e3 for size in sizes[name].values()]
        figures += [statistics.median(times[key] for times in results)
                    for key in ("first", "full", "frame")]
        print(f"| {name} |", *(f"{figure:.0f} |" for figure in figures))


if __name__ == "__main__":
    main()
