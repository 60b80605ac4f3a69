"""Signing URLs, and the flags that thumbnails use."""
import time

import numpy as np
import pytest
from command import TRIANGLE, filled, frusta, pixels, write
from frustad import sign
from PIL import Image

ID = "0123456789abcdef" * 4
PREVIEW = f"/v1/assets/{ID}/preview"


def signed(*arguments):
    return frusta("sign", *arguments).stdout.decode().split()


@pytest.mark.parametrize("arguments, base, target", [
    ([ID], "", PREVIEW),
    ([ID, "--size", "64x32", "--fov-y", 20, "--color", "#f00", "--lossless", "--expires", 2000000000], "",
     PREVIEW + "?size=64x32&fov_y=20&color=%23f00&lossless=true&expires=2000000000"),
    ([ID, "--server", "https://img.test/3d/"], "https://img.test/3d", PREVIEW),
    ([f"https://img.test/3d{PREVIEW}?color=rgb(1 2 3)&edges=%23000", "--size", 8], "https://img.test/3d",
     PREVIEW + "?color=rgb(1%202%203)&edges=%23000&size=8")])
def test_a_url_has_the_flags_and_the_first_key_s_signature(arguments, base, target):
    assert signed(*arguments, "--url-key", "new,old") == [base + sign(target, "new")]


def test_the_key_may_be_a_variable_and_the_time_relative(monkeypatch):
    monkeypatch.setenv("FRUSTA_URL_KEY", "key\n")
    start = int(time.time()) - 1
    first, second = signed(ID, PREVIEW, "--expires-in", 3600)
    times = range(start + 3600, int(time.time()) + 3601)
    assert first == second and first in [sign(f"{PREVIEW}?expires={each}", "key") for each in times]


@pytest.mark.parametrize("arguments, status, words", [
    ([ID], 2, "FRUSTA_URL_KEY"), (["chair.glb", "--url-key", "k"], 1, "frusta info"),
    ([f"/v1/assets/{ID}", "--url-key", "k"], 1, "preview"),
    ([sign(PREVIEW, "k"), "--url-key", "k"], 1, "already"),
    ([ID, "--url-key", "k", "--expires", 1, "--expires-in", 1], 2, "keep one")])
def test_what_cannot_be_signed_is_explained(arguments, status, words):
    result = frusta("sign", *arguments, status=status)
    assert words in result.stderr and result.stdout == b""


@pytest.mark.parametrize("name, content", [("a.obj", TRIANGLE), ("a.json", filled())], ids=["model", "request"])
def test_the_ending_webp_and_a_size(name, content):
    write(name, content)
    frusta("render", name, "--size", "20x12", "--lossless", "-o", "a.webp")
    frusta("render", name, "--width", 20, "--height", 12, "-o", "a.png")
    picture = Image.open("a.webp")
    assert picture.format == "WEBP" and np.array_equal(picture.convert("RGBA"), pixels("a.png"))


def test_a_wrong_value_names_its_flag():
    assert "--fov-y: " in frusta("render", write("a.obj", TRIANGLE), "--fov-y", 200, status=1).stderr


def test_a_golden_webp_is_compared_in_every_frame():
    frames = [{"eye": [0, 0, 5]}, {"eye": [0, 0, 5]}]
    write("suite/a.json", filled(format="webp", frames=frames))
    frusta("test", "suite", "--update")
    frusta("test", "suite")
    frames[1]["eye"] = [1, 0, 5]
    write("suite/a.json", filled(format="webp", frames=frames))
    frusta("test", "suite", status=1)
