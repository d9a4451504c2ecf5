"""One Chromium for all the cases of a file, a fresh tab for each, and pages to show in it."""

import os
import subprocess

import pytest
from chromium import SOFTWARE_WEBGL, Page, launched


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    with launched(tmp_path_factory.mktemp("profile"), *SOFTWARE_WEBGL) as running:
        yield running


@pytest.fixture
def page(browser):
    """A tab of 400×300 pixels. A case fails if it leaves anything in `page.errors`."""
    tab = Page(browser)
    tab.resize(400, 300)
    yield tab
    tab.close()
    assert tab.errors == []


@pytest.fixture(scope="session")
def volumex():
    """Runs the command, which must succeed."""
    def run(*arguments):
        done = subprocess.run([os.environ["VOLUMEX_CLI"], *map(str, arguments)], text=True,
                              capture_output=True)
        assert done.returncode == 0, done.stderr
        return done
    return run
