import pytest

from fake_s3 import FakeS3


@pytest.fixture
def store():
    with FakeS3() as fake:
        yield fake
