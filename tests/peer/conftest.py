import os

import pytest
from frustad import Frustad


@pytest.fixture(scope="session")
def server():
    with Frustad(os.environ["FRUSTA_BUILD"]) as running:
        yield running
