import os

import pytest
from frustad import Frustad


@pytest.fixture(scope="session")
def server():
    with Frustad(os.environ["FRUSTA_BUILD"], "--threads", 2) as running:
        yield running
