"""Signed URLs, and a token that may only render."""
import time
from urllib.request import urlopen

import frusta
import numpy as np
import pytest
from frustad import Frustad, sign

ID = "0123456789abcdef" * 4
PREVIEW = f"/v1/assets/{ID}/preview"


@pytest.fixture(scope="module")
def site(build):
    with Frustad(build, "--tokens", "backend:write:w,viewer:render:r", "--url-key", "old,new") as running:
        yield running


def test_a_url_is_signed_as_a_browser_will_send_it():
    assert frusta.sign_url(PREVIEW, " new ,old") == sign(PREVIEW, "new")
    target = PREVIEW + "?color=rgb(1%202%203)&edges=%23000&up=0%2C1,0&expires=2000000000"
    url = f"https://img.test/3d{PREVIEW}?color=rgb(1 2 3)&edges=#000&up=0%2C1,0"
    assert frusta.sign_url(url, "key", expires=2000000000.5) == "https://img.test/3d" + sign(target, "key")


@pytest.mark.parametrize("url, key", [(f"/v1/assets/{ID}", "k"), (PREVIEW, ""), (sign(PREVIEW, "k"), "k")])
def test_what_cannot_be_signed_is_refused(url, key):
    with pytest.raises(ValueError):
        frusta.sign_url(url, key)


def test_a_preview_s_url_needs_no_token(site, models, monkeypatch):
    with pytest.raises(ValueError, match="FRUSTA_URL_KEY"):
        frusta.Client(site.url).preview_url(ID)
    monkeypatch.setenv("FRUSTA_URL_KEY", "new")
    options = {"size": "24x16", "format": "webp", "color": "#f00", "up": [0, 0, 1], "lossless": True}
    with frusta.Client(site.url, token="w") as client:
        start = time.time()
        url = client.preview_url(models / "gem.ply", expires_in=600, **options)
        assert start + 599 <= int(url.split("expires=")[1].split("&")[0]) <= time.time() + 600
        picture = client.preview(models / "gem.ply", **options)
    with urlopen(url) as reply:
        assert reply.read() == picture.data and "data:image/webp;base64,UklGR" in picture._repr_html_()


def test_a_token_that_only_renders_sends_its_files_along(site, source):
    house = source / "clients/examples/house.obj"
    with frusta.Client(site.url, token="w") as writer, frusta.Client(site.url, token="r") as viewer:
        for model in house, b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n":
            assert viewer.preview(model, size=32) == writer.preview(model, size=32)
            first, second = (each.render(model, width=32, height=32)["color"] for each in (viewer, writer))
            assert np.array_equal(first, second)
        with pytest.raises(frusta.FrustaError, match="may only render"):
            viewer.upload(house)
