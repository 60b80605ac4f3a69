"""Photographs that Pillow saves come out of the server as Pillow itself shows them."""
import io

import numpy as np
import pytest
from PIL import Image, ImageOps

ORIENTATION = 274
Y, X = np.mgrid[:45, :70]
PICTURE = Image.fromarray(np.uint8(np.dstack([3 * X + Y, 250 - 5 * Y, X * Y // 13, 255 - X - Y])))


def save(mode, kind, **options):
    file = io.BytesIO()
    PICTURE.convert(mode).save(file, kind, **options)
    return file.getvalue()


def expect_as_pillow(server, file, tolerance=0):
    expected = np.asarray(ImageOps.exif_transpose(Image.open(io.BytesIO(file))).convert("RGBA"), int)
    request = {"image": server.upload(file), "matrix": np.eye(3).tolist(), "filter": "nearest", "format": "png"}
    found = np.asarray(Image.open(io.BytesIO(server.post("/v1/warp", request).ok().body)))
    assert found.shape == expected.shape
    assert np.abs(found - expected).max() <= tolerance


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_orientation(server, kind, orientation):
    exif = Image.Exif()
    exif[ORIENTATION] = orientation
    expect_as_pillow(server, save("RGB", kind, exif=exif.tobytes()))


@pytest.mark.parametrize("mode, kind, options", [
    ("1", "PNG", {}), ("LA", "PNG", {}), ("P", "PNG", {}), ("RGBA", "PNG", {}),
    ("L", "JPEG", {}), ("RGB", "JPEG", {"progressive": True}), ("RGB", "JPEG", {"subsampling": "4:2:2"}),
    ("RGBA", "WEBP", {}), ("RGBA", "WEBP", {"lossless": True})])
def test_kinds(server, mode, kind, options):
    expect_as_pillow(server, save(mode, kind, **options))


def test_cmyk(server):
    expect_as_pillow(server, save("CMYK", "JPEG"), tolerance=1)


@pytest.mark.parametrize("kind", ["PNG", "WEBP"])
def test_an_animation_gives_its_first_frame(server, kind):
    expect_as_pillow(server, save("RGBA", kind, save_all=True, append_images=[ImageOps.mirror(PICTURE)]))


@pytest.mark.parametrize("kind, name", [("GIF", "GIF"), ("BMP", "BMP"), ("TIFF", "TIFF"), ("DDS", "DDS"),
                                        ("JPEG2000", "JPEG 2000")])
def test_other_kinds_are_named(server, kind, name):
    reply = server.post("/v1/assets", save("RGB", kind))
    assert reply.status == 415 and reply.json()["detail"].startswith(f"{name} images are not supported")
