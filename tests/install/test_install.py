"""Volumex as its users get it: installed from a tarball, or wrapped as a Meson subproject."""

import os
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote, urlsplit

import numpy as np
import pytest
from PIL import Image
from screen import EXAMPLES, HEAD, check_viewer, shows_a_volume

ROOT = Path(os.environ["VOLUMEX_SOURCE_DIR"])
# Nothing that leads back to the checkout or its build.
CLEAN = {name: value for name, value in os.environ.items()
         if not re.match(r"VOLUMEX_|GLADE_|GI_|PYTHON|LD_LIBRARY|G_DEBUG|MALLOC_", name)}


def run(*command, env=CLEAN, cwd=None, status=0):
    done = subprocess.run(command, env=env, cwd=cwd, text=True, stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == status, done.stdout[-6000:]
    return done.stdout


def add_mock_translation(tree):
    """Start a German translation as a translator would, and put each message in brackets."""
    run(tree / "data/po/update", "de")
    run("msgen", "-o", "de.po", "de.po", cwd=tree / "data/po")
    run("msgfilter", "--keep-header", "-i", "de.po", "-o", "de.po", "sed", "1s/^./[de]&/",
        cwd=tree / "data/po")


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the working tree as it is now."""
    if not (ROOT / ".git").exists():
        pytest.skip("not a git checkout")
    copy = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "-zco", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (copy / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, copy / name)
    git = ["git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run(*git, "init", "--initial-branch=main")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--message=Snapshot")
    return copy


@pytest.fixture(scope="module")
def installed(repository, tmp_path_factory):
    prefix, work = tmp_path_factory.mktemp("prefix"), tmp_path_factory.mktemp("work")
    run("meson", "setup", work / "dist", repository, "-Dtests=false")
    run("meson", "dist", "-C", work / "dist", "--no-tests")
    [tarball] = work.glob("dist/meson-dist/volumex-*.tar.xz")
    run("tar", "-xf", tarball, cwd=work)
    [tree] = work.glob("volumex-*")
    add_mock_translation(tree)
    # The build lies where a checkout's does, so that ccache has most of its objects already.
    run("meson", "setup", tree / "build", tree, f"--prefix={prefix}", "--libdir=lib", "--werror",
        "--auto-features=enabled", "-Dtests=false")
    run("meson", "install", "-C", tree / "build")
    shutil.rmtree(work)

    # The variables that docs/install.md gives for a prefix of one's own.
    return SimpleNamespace(prefix=prefix, env={
        **CLEAN,
        "PATH": f"{prefix}/bin:{CLEAN['PATH']}",
        "LD_LIBRARY_PATH": f"{prefix}/lib",
        "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig",
        "GI_TYPELIB_PATH": f"{prefix}/lib/girepository-1.0",
        "PYTHONPATH": "{}/lib/python{}.{}/site-packages".format(prefix, *sys.version_info),
        "XDG_DATA_DIRS": f"{prefix}/share:/usr/local/share:/usr/share",
        "GLADE_CATALOG_SEARCH_PATH": f"{prefix}/share/glade/catalogs",
        "GLADE_ICON_THEME_PATH": f"{prefix}/share/glade/pixmaps",
    })


@pytest.fixture
def examples(tmp_path):
    return shutil.copytree(EXAMPLES, tmp_path / "examples")


def check_picture(path):
    assert shows_a_volume(np.asarray(Image.open(path)))


def test_the_installed_files(installed):
    wanted = """bin/volumex bin/volumex-viewer include/volumex-1/volumex.h
        include/volumex-1/volumex-gtk.h lib/libvolumex-1.so lib/libvolumex-gtk3-1.so
        share/gir-1.0/Volumex-1.0.gir share/gir-1.0/VolumexGtk-1.0.gir
        share/volumex/web/volumex.js
        share/mime/packages/org.volumex.Viewer.xml
        share/icons/hicolor/scalable/apps/org.volumex.Viewer.svg""".split()
    assert [name for name in wanted if not (installed.prefix / name).is_file()] == []
    assert list(installed.prefix.rglob("*private*")) == []
    desktop_file = installed.prefix / "share/applications/org.volumex.Viewer.desktop"
    assert run("desktop-file-validate", desktop_file) == ""


@pytest.mark.parametrize("program", ["volumex", "volumex-viewer"])
def test_the_man_pages(installed, program):
    page = installed.prefix / f"share/man/man1/{program}.1"
    assert run("groff", "-man", "-ww", "-z", page) == ""
    helps = [[program, "--help"]]
    if program == "volumex":
        helps += [[program, command, "--help"]
                  for command in ("info", "convert", "render", "slice", "measure", "export")]
    offered = "".join(run(*command, env=installed.env) for command in helps)
    named = set(re.findall(r"--[a-z][a-z-]+", page.read_text().replace("\\-", "-")))
    assert named and {option for option in named if option not in offered} == set()


def test_the_c_examples(installed, examples):
    run("meson", "setup", "--werror", "build", env=installed.env, cwd=examples / "c")
    run("ninja", "-C", "build", env=installed.env, cwd=examples / "c")
    run(examples / "c/build/render", HEAD, examples / "out.png", env=installed.env)
    check_picture(examples / "out.png")
    check_viewer([examples / "c/build/viewer", HEAD], env=installed.env)


@pytest.mark.parametrize("compiler", ["cc -x c -std=c11", "c++ -x c++"])
def test_the_headers_suit_strict_c_and_cpp(installed, tmp_path, compiler):
    (tmp_path / "use.c").write_text("""#include <volumex-gtk.h>
        #if !VLX_CHECK_VERSION(1, 0, 0) || !VLX_CHECK_VERSION(0, 99, 99) \\
            || VLX_CHECK_VERSION(VLX_MAJOR_VERSION, VLX_MINOR_VERSION, VLX_MICRO_VERSION + 1)
        #error
        #endif
        int main(void) {
          guint major, minor;
          vlx_get_version(&major, &minor, NULL);
          return major != VLX_MAJOR_VERSION || minor != VLX_MINOR_VERSION;
        }\n""")
    run("sh", "-c", f"{compiler} -Wall -Wextra -Wpedantic -Werror use.c "
        "$(pkg-config --cflags --libs volumex-gtk3-1) && ./a.out", env=installed.env, cwd=tmp_path)


def test_only_the_two_umbrella_headers_can_be_included(installed):
    folder = installed.prefix / "include/volumex-1"
    flags = run("pkg-config", "--cflags", "volumex-gtk3-1", env=installed.env).split()
    headers = [path for path in folder.rglob("*.h") if not path.name.startswith("volumex")]
    assert headers
    for header in headers:
        assert "included directly" in run("cc", "-E", "-o/dev/null", *flags, header, status=1)


def test_the_python_examples(installed, examples):
    check_viewer([sys.executable, "python/viewer.py", HEAD], env=installed.env, cwd=examples)
    run(sys.executable, "python/turntable.py", HEAD, "out", "2", env=installed.env, cwd=examples)
    check_picture(examples / "out/000.png")


@pytest.mark.parametrize("folder", [EXAMPLES, ROOT / "tests/compat/examples"],
                         ids=["today", "first-release"])
def test_the_vala_example(installed, tmp_path, folder):
    shutil.copy(folder / "vala/viewer.vala", tmp_path)
    run("valac", "--pkg=volumex-gtk3-1", "viewer.vala", env=installed.env, cwd=tmp_path)
    check_viewer([tmp_path / "viewer", HEAD], env=installed.env)


def test_colours_and_regions_in_vala(installed, tmp_path):
    (tmp_path / "colours.vala").write_text("""
        void main () {
            var look = new Vlx.TransferFunction ();
            look.set_color (3, { 0.25, 0.5, 0.75, 1 });
            Vlx.Color read = look.evaluate (3, 0);
            var scene = new Vlx.Scene () { fog_color = read };
            var buffer = new Vlx.Buffer ();
            buffer.changed.connect ((region) => print ("%d ", (int) region.size_y));
            try {
                buffer.take_contents (new Vlx.Buffer.sized (UINT8, 2, 5, 1, 1));
            } catch (Error failure) {
                error (failure.message);
            }
            print ("%g", scene.fog_color.blue);
        }""")
    run("valac", "--pkg=volumex-1", "colours.vala", env=installed.env, cwd=tmp_path)
    assert run(tmp_path / "colours", env=installed.env) == "5 0.75"


def test_glade_finds_the_catalog(installed):
    run(sys.executable, "-m", "pytest", "-pno:cacheprovider", ROOT / "tests/python/test_glade.py",
        env={**installed.env, "VOLUMEX_SOURCE_DIR": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"})


def test_dicom_is_read_by_the_installed_helper(installed, tmp_path):
    from pydicom.data import get_testdata_file
    sample = shutil.copy(get_testdata_file("CT_small.dcm", download=False), tmp_path)
    assert "128" in run("volumex", "info", sample, env=installed.env)


def test_messages_are_translated(installed, tmp_path):
    run("localedef", "-i", "de_DE", "-f", "UTF-8", tmp_path / "de_DE.UTF-8")
    german = {**installed.env, "LOCPATH": str(tmp_path), "LC_ALL": "de_DE.UTF-8", "LANGUAGE": "de"}
    (tmp_path / "nothing.nii").write_text("This is no volume.")
    assert "[de]" in run("volumex", "info", tmp_path / "nothing.nii", env=german, status=1)


class Links(HTMLParser):
    """The pages that a page of the reference links to, in its own namespace or the core's."""

    def __init__(self, page):
        super().__init__()
        self.targets = []
        self.feed(page.read_text())

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        if found.get("data-namespace") == "Volumex":
            self.targets.append("../Volumex-1.0/" + found["data-link"])
        address = urlsplit(found.get("href") or found.get("src") or "")
        if address.path and not address.scheme:
            self.targets.append(unquote(address.path))


def test_the_reference_has_no_broken_links(installed):
    pages = list(installed.prefix.glob("share/doc/volumex-1/*/*.html"))
    assert {"class.Buffer.html", "class.VolumeView.html"} <= {page.name for page in pages}
    assert {(page.name, target) for page in pages for target in Links(page).targets
            if not (page.parent / target).exists()} == set()
    # A class's own page also lists what it inherits from GLib and GTK.
    assert [page.name for page in pages if not page.name.startswith("class.")
            and "No description available" in page.read_text()] == []


@pytest.fixture(scope="module")
def project(repository, tmp_path_factory):
    """The C examples with Volumex as their subproject, built by clang with every option off."""
    project = shutil.copytree(EXAMPLES, tmp_path_factory.mktemp("subproject") / "examples") / "c"
    (project / "subprojects").mkdir()
    (project / "subprojects/volumex.wrap").write_text(
        f"[wrap-git]\nurl = {repository.as_uri()}\nrevision = main\n\n"
        "[provide]\ndependency_names = volumex-1, volumex-gtk3-1\n")
    run("meson", "setup", "build", "--force-fallback-for=volumex", "--auto-features=disabled",
        "-Dvolumex:werror=true", "-Ddebug=false", env={**CLEAN, "CC": "clang"}, cwd=project)
    run("ninja", "-C", "build", cwd=project)
    return project


def test_as_a_subproject(project):
    run(project / "build/render", HEAD, project / "out.png")
    check_picture(project / "out.png")
    check_viewer([project / "build/viewer", HEAD], env=CLEAN)


def test_with_every_option_off_the_command_says_what_it_lacks(project):
    command = project / "build/subprojects/volumex/demo/cli/volumex"
    cases = ["test_command.py::test_a_build_says_which_library_it_lacks",
             "test_zarr.py::test_each_codec_is_read_or_refused_by_its_library",
             "test_zarr_http.py::test_a_build_says_that_it_lacks_libsoup",
             "test_zarr_convert.py::test_values_and_place_survive"]
    left_out = "dicom tiff bzip2 archive hdf5 lz4 lzma blosc zstd isal http"
    run(sys.executable, "-Bm", "pytest", "-pno:cacheprovider", *cases, cwd=ROOT / "tests/core/io",
        env={**CLEAN, "VOLUMEX_CLI": str(command), "VOLUMEX_LEFT_OUT": left_out})
    run(command, "render", HEAD, "-o", "head.png", "--size=256x256", "--backend=cpu", cwd=project)
    check_picture(project / "head.png")
