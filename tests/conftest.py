import pytest

from browser import Browser, Console
from harness import Site


@pytest.fixture
def site(tmp_path):
    made = Site(tmp_path)
    yield made
    made.close()


@pytest.fixture(scope="session")
def chromium():
    """Each worker starts one, which takes longer than most tests."""
    made = Browser()
    yield made
    made.stop()


@pytest.fixture
def browser(chromium, site):
    yield chromium
    chromium.finish()


@pytest.fixture
def console(site, browser):
    return Console(site, browser)
