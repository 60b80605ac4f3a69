import os
from pathlib import Path

import pytest
from frustad import Frustad


@pytest.fixture(scope="session")
def build():
    return Path(os.environ["FRUSTA_BUILD"]).resolve()


@pytest.fixture(scope="session")
def server(build):
    with Frustad(build) as running:
        yield running
