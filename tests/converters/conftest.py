import os
from pathlib import Path

import pytest
from frustad import Frustad


@pytest.fixture(scope="session")
def build():
    return Path(os.environ["FRUSTA_BUILD"]).resolve()


@pytest.fixture(scope="session")
def converters(build):
    """The folder of the real converters."""
    return Path(os.environ.get("FRUSTA_CONVERTER_DIR") or build / "converters")


@pytest.fixture(scope="session")
def server(build):
    with Frustad(build) as running:
        yield running


@pytest.fixture(scope="session")
def public():
    folder = Path(os.environ.get("FRUSTA_TEST_DATA", "/nonexistent")) / "models"
    if not folder.is_dir():
        pytest.skip("FRUSTA_TEST_DATA does not name the public models")
    return folder
