"""One browser and one server for all tests. Every test fails if the page wrote to the console."""
import os

import pytest
from browser import Page, start_chromium
from frustad import Frustad


@pytest.fixture(scope="session")
def build():
    return os.environ["FRUSTA_BUILD"]


@pytest.fixture(scope="session")
def running(build):
    with Frustad(build) as frustad:
        yield frustad


@pytest.fixture
def server(running):
    running.connection.close()  # the server may have closed it as idle
    return running


@pytest.fixture(scope="session")
def chromium():
    with start_chromium() as driver:
        yield Page(driver)


@pytest.fixture
def blank(chromium):
    """For a test that opens the page itself."""
    chromium.expected_statuses = set()
    yield chromium
    assert chromium.console() == []


@pytest.fixture
def fresh(blank, server):
    return blank.open(server.url).settle()


@pytest.fixture
def page(blank, server):
    """For a test that brings its own request. Loading the page again would take most of its time."""
    if not blank.reusable:
        blank.open(server.url).settle().reusable = True
    blank.run("document.querySelector('#close-inspector').click()")
    return blank
