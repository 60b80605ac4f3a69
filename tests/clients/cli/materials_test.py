"""OBJ materials as other programs and other countries' systems write them."""
import os
import unicodedata
import zipfile
from pathlib import Path

import pytest
from command import frusta, pixels
from PIL import Image

PLATE = b"usemtl m\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n"
REQUEST = """{"width": 2, "height": 2, "antialias": 1, "camera": {"eye": [0, 0, 5], "projection":
    {"type": "orthographic", "left": -1, "right": 1, "bottom": -1, "top": 1}},
    "scene": {"objects": [{"model": "%s", "material": {"shading": "unlit"}}]}}"""
GREEN = [0, 160, 0, 255]


def halves(model="a.obj"):
    Path("probe.json").write_text(REQUEST % model)
    result = frusta("render", "probe.json", "-o", "-")
    assert result.stderr == ""
    return pixels(result.stdout)[0].tolist()


def write_plate(statements, first_line=b"mtllib a.mtl\n", library="a.mtl"):
    Path("a.obj").write_bytes(first_line + PLATE)
    Path(library).write_bytes(b"newmtl m\n" + statements)
    Image.new("RGB", (4, 4), tuple(GREEN[:3])).save("leaf.png")


def write_mask(mode, left, right, side=2):
    image = Image.new(mode, (side, side), right)
    image.paste(left, (0, 0, side // 2, side))
    image.save("mask.png")


@pytest.mark.parametrize("options, mode, left, right, side, alphas", [
    (b"", "L", 0, 255, 2, [0, 255]),
    (b"", "RGB", (102, 102, 102), (255, 255, 255), 64, [102, 255]),
    (b"", "LA", (255, 51), (0, 255), 8, [51, 255]),
    (b"-imfchan b", "RGB", (255, 0, 51), (0, 0, 255), 4, [51, 255]),
    (b"-mm 0.2 0.4", "L", 0, 255, 4, [51, 153]),
    (b"-o 0.5 0", "L", 0, 255, 4, [255, 0]),
])
@pytest.mark.parametrize("color", [b"map_Kd leaf.png", b"Kd 0 160 0"])
def test_map_d_is_the_opacity(color, options, mode, left, right, side, alphas):
    write_plate(color + b"\nmap_d " + options + b" mask.png")
    write_mask(mode, left, right, side)
    drawn = halves()
    assert [pixel[3] for pixel in drawn] == alphas
    assert all(pixel[:3] == GREEN[:3] for pixel in drawn if pixel[3])


def test_one_image_for_colour_and_opacity_counts_once():
    write_plate(b"map_Kd mask.png\nmap_d mask.png")
    write_mask("RGBA", (0, 160, 0, 102), tuple(GREEN))
    assert halves() == [[0, 160, 0, 102], GREEN]


@pytest.mark.parametrize("first_line", [b"", b"mtllib old.mtl\n", b"mtllib my_paints.mtl\n"])
def test_the_only_library_stands_in(first_line):
    write_plate(b"map_Kd leaf.png", first_line, "my paints.mtl")
    assert halves() == [GREEN, GREEN]


def spellings():
    for page, name in [("gbk", "红色"), ("cp1251", "красный"), ("cp932", "表面"), ("big5", "功能"), ("euc_kr", "나무"),
                       ("cp1252", "cœur"), ("cp437", "grün"), ("cp866", "дуб")]:
        legacy, modern = name.encode(page), name.encode()
        yield from [(legacy, legacy), (legacy, modern), (modern, legacy)]
    for name in ["ガラス", "나무", "йод"]:
        yield name.encode(), unicodedata.normalize("NFD", name).encode()
    yield "Дуб".encode(), "дуб".encode()
    yield "дуб".encode("cp1251"), "дуб".encode("cp866")


@pytest.mark.parametrize("written, stored", list(spellings()))
def test_a_name_may_be_in_a_code_page(written, stored):
    write_plate(b"map_Kd " + written + b".png")
    # zipfile writes only ASCII and UTF-8, so the name is put in afterwards.
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.write("a.obj")
        archive.write("a.mtl")
        archive.write("leaf.png", "@" * len(stored) + ".png")
    packed = Path("a.zip").read_bytes()
    Path("a.zip").write_bytes(packed.replace(b"@" * len(stored) + b".png", stored + b".png"))
    os.rename(b"leaf.png", stored + b".png")
    assert halves("a.zip") == halves("a.obj") == [GREEN, GREEN]
