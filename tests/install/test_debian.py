"""The Debian packages, installed with apt in a minimal system that has never seen the checkout."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from screen import EXAMPLES, HEAD, check_viewer, shows_a_volume, window_of

ROOT = Path(os.environ["VOLUMEX_SOURCE_DIR"])
BARE = {"PATH": "/usr/sbin:/usr/bin:/sbin:/bin", "HOME": "/root", "LANG": "C.UTF-8"}


def run(*command, env=BARE):
    done = subprocess.run(command, env=env, text=True, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == 0, done.stdout[-6000:]
    return done.stdout


class System:
    """A Debian in a folder. It reaches this machine's X servers by their abstract sockets."""

    def __init__(self, root):
        self.root, self.home = root, root / "root"

    def command(self, *words):
        """What it mounts is gone when the command ends."""
        return ["unshare", f"--root={self.root}", "--wd=/root", "--mount-proc", *words]

    def run(self, *words):
        return run(*self.command(*words))

    def install(self, packages):
        self.run("sh", "-c", "DEBIAN_FRONTEND=noninteractive apt-get -qy --no-install-recommends "
                 f"-o Dpkg::Options::=--force-unsafe-io install {packages}")

    def picture(self, name):
        return np.asarray(Image.open(self.home / name))


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    if subprocess.run(["unshare", "--mount", "true"], capture_output=True).returncode != 0:
        pytest.skip("only root can enter another system")
    system = System(tmp_path_factory.mktemp("debian") / "system")
    release = run("sh", "-c", ". /etc/os-release; echo $VERSION_CODENAME").strip()
    sources = [path for pattern in ("sources.list", "sources.list.d/debian.*")
               for path in Path("/etc/apt").glob(pattern)]
    run("mmdebstrap", "--variant=apt", "--skip=cleanup/apt/lists", release, system.root, *sources,
        env=os.environ)
    run(ROOT / "data/debian/build", system.home, env={**BARE, "HOME": str(Path.home())})
    system.install("./*.deb")
    shutil.copy(HEAD, system.home / "head.nii.gz")
    shutil.copytree(EXAMPLES, system.home / "examples")
    yield system
    shutil.rmtree(system.root)


def test_the_command(system):
    from pydicom.data import get_testdata_file
    system.run("volumex", "render", "head.nii.gz", "-o", "head.png", "--size=256x256")
    assert shows_a_volume(system.picture("head.png"))
    shutil.copy(get_testdata_file("MR_small_RLE.dcm", download=False), system.home)
    assert "64" in system.run("volumex", "info", "MR_small_RLE.dcm")


def test_the_viewer(system):
    def shows_the_head(picture):
        height, width = picture.shape[:2]
        return shows_a_volume(picture[height // 12:height // 2, width // 3:2 * width // 3])

    with window_of(system.command("volumex-viewer", "head.nii.gz"), env=BARE) as window:
        window.wait_until(shows_the_head, "the head in the 3D view")


def test_python_with_no_display(system):
    system.run("python3", "-c", "import volumex; open('shown.png', 'wb')"
               ".write(volumex.show('head.nii.gz')._repr_png_())")
    assert shows_a_volume(system.picture("shown.png"))


def test_python_with_a_window(system):
    check_viewer(system.command("python3", "examples/python/viewer.py", "head.nii.gz"), env=BARE)


# These come last, as what they install could hide a dependency that the packages lack.
def test_a_c_program_builds(system):
    system.install("gcc")
    system.run("sh", "-c", "gcc examples/c/render.c $(pkg-config --cflags --libs volumex-gtk3-1) "
               "&& ./a.out head.nii.gz built.png")
    assert shows_a_volume(system.picture("built.png"))


def test_glade_shows_the_example(system):
    system.install("glade")
    # Glade always has something to say of GTK's own classes.
    command = system.command("sh", "-c", "exec glade examples/glade/viewer.ui 2>glade.log")
    with window_of(command, env=BARE) as window:
        window.wait_until(lambda now: now.shape[1] > 600 and now.std() > 40, "Glade's window")
        assert "libvolumex-glade-1.so" in Path(f"/proc/{window.process.pid}/maps").read_text()
    assert "CRITICAL" not in (system.home / "glade.log").read_text()
