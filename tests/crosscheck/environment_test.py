"""Environments from files that OpenCV wrote, their directions, and tone mapping against its formulas."""

import io
import os

import numpy as np
import pytest
from frustad import Frustad

os.environ["OPENCV_IO_ENABLE_OPENEXR"] = "1"
import cv2  # noqa: E402

FLAT = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n"
ALONG_X = {"eye": [0, 0, 0], "target": [1, 0, 0], "projection": {"type": "perspective", "fov_y": 60}}


def panorama():
    """Each direction d has the radiance (1 + d) / 2."""
    longitude, latitude = np.meshgrid((np.arange(128) + 0.5) / 64 * np.pi - np.pi,
                                      (np.arange(64) + 0.5) / 64 * np.pi)
    direction = [np.cos(longitude) * np.sin(latitude), np.cos(latitude), np.sin(longitude) * np.sin(latitude)]
    return ((1 + np.dstack(direction)) / 2).astype(np.float32)


def srgb(linear):
    linear = np.clip(linear, 0, 1)
    return 255 * np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def encode(ending, rgb, *flags):
    return cv2.imencode(ending, np.ascontiguousarray(rgb[..., ::-1]), flags)[1].tobytes()


def look_at(server, file, camera=ALONG_X, environment=(), scene=(), **fields):
    environment = {"image": server.upload(file), "visible": True, **dict(environment)}
    return server.post("/v1/render", {"width": 5, "height": 5, "format": "npy", "tone_mapping": "none",
                                      **fields,
                                      "camera": camera, "scene": {"environment": environment,
                                                                  **dict(scene)}}).ok()


def centre(reply):
    return np.load(io.BytesIO(reply.body))[2, 2, :3]


def exr(compression, kind=cv2.IMWRITE_EXR_TYPE_HALF):
    return encode(".exr", panorama(), cv2.IMWRITE_EXR_COMPRESSION, compression, cv2.IMWRITE_EXR_TYPE, kind)


def flipped_hdr():
    """Without runs, and in columns from the right, each from the bottom."""
    pixels = np.dstack([np.round(panorama() * 256).clip(2, 255), np.full((64, 128), 128)]).astype(np.uint8)
    return FLAT + b"-X 128 +Y 64\n" + pixels[::-1, ::-1].transpose(1, 0, 2).tobytes()


FILES = {"hdr": lambda: encode(".hdr", panorama()), "flipped hdr": flipped_hdr,
         "png": lambda: encode(".png", srgb(panorama()).round().astype(np.uint8)),
         "float exr": lambda: exr(3, cv2.IMWRITE_EXR_TYPE_FLOAT),
         **{f"{name} exr": lambda index=index: exr(index)
            for index, name in enumerate(["plain", "rle", "zips", "zip", "piz", "pxr24", "b44"])}}


@pytest.mark.parametrize("name", FILES)
def test_each_direction_shows_its_place_in_the_file(server, name):
    file = FILES[name]()
    for direction in np.array([[2, 3, 6], [-6, -2, 3], [-3, 6, -2], [6, -3, -2]]) / 7:
        seen = centre(look_at(server, file, {**ALONG_X, "target": direction.tolist()}))
        assert seen == pytest.approx(srgb((1 + direction) / 2), abs=2)


@pytest.mark.parametrize("environment, scene, own", [({"rotate": 90}, {}, [0.6, 0, 0.8]),
                                                     ({}, {"up": "z"}, [0.8, -0.6, 0]),
                                                     ({"intensity": 0.5}, {}, [-0.1, -0.5, -0.8])])
def test_it_turns_stands_and_dims(server, environment, scene, own):
    reply = look_at(server, FILES["hdr"](), {**ALONG_X, "target": [0.8, 0, -0.6]}, environment, scene)
    assert centre(reply) == pytest.approx(srgb((1 + np.array(own)) / 2), abs=2)


def neutral(color):
    color = color - (color.min() - 6.25 * color.min() ** 2 if color.min() < 0.08 else 0.04)
    peak = color.max()
    if peak < 0.76:
        return color
    new_peak = 1 - 0.24 ** 2 / (peak + 0.24 - 0.76)
    white = 1 - 1 / (0.15 * (peak - new_peak) + 1)
    return color * new_peak / peak * (1 - white) + new_peak * white


@pytest.mark.parametrize("color", [[0.5, 0.25, 0.125], [0.25, 0.03125, 0.5], [4, 2, 0.5]])
def test_neutral_follows_the_formula_of_khronos(server, color):
    file = encode(".exr", np.full((2, 4, 3), color, np.float32) / 2)
    assert centre(look_at(server, file, tone_mapping=None, exposure=2)) == pytest.approx(
        srgb(neutral(np.array(color))), abs=0.6)


@pytest.mark.parametrize("name, grey", [("aces", 127), ("agx", 128)])
def test_the_film_curves_keep_middle_grey_and_roll_off(server, name, grey):
    file = encode(".exr", np.ones((2, 4, 3), np.float32))
    shown = [centre(look_at(server, file, tone_mapping=name, exposure=light)) for light in (0, 0.18, 1, 4,
                                                                                            1000)]
    assert all(np.ptp(each) <= 1 for each in shown)
    black, middle, white, brighter, brightest = (each[1] for each in shown)
    assert black == 0 and middle == pytest.approx(grey, abs=1) and middle < white < brighter < brightest >= 254


@pytest.mark.parametrize("look", ["plain", "studio"])
def test_backgrounds_and_unlit_colours_are_not_tone_mapped(server, look):
    ball = {"shape": "sphere", "material": {"color": "#f0c819", "shading": "unlit"}}
    reply = server.post("/v1/render", {"width": 5, "height": 5, "format": "npy", "look": look, "exposure": 3,
                                       "tone_mapping": "aces", "background": "#fa0a80", "antialias": 1,
                                       "scene": {"objects": [ball]}})
    pixels = np.load(io.BytesIO(reply.ok().body))
    assert pixels[2, 2].tolist() == [0xf0, 0xc8, 0x19, 255] and pixels[0, 0].tolist() == [0xfa, 0x0a, 0x80, 255]


def test_a_bright_edge_keeps_its_antialiasing(server):
    def edge(strength):
        lamp = {"shape": "sphere", "material": {"color": "black", "emissive": "white",
                                                "emissive_strength": strength}}
        request = {"width": 32, "height": 32, "format": "npy", "look": "studio", "tone_mapping": "none",
                   "background": "black", "scene": {"objects": [lamp]}}
        return np.load(io.BytesIO(server.post("/v1/render", request).ok().body))

    assert np.array_equal(edge(1000), edge(2)) and len(np.unique(edge(1000))) == 5


def test_values_that_are_not_finite_are_mended_with_a_warning(server):
    picture = np.full((8, 16, 3), 0.5, np.float32)
    picture[0, :3, 0] = np.nan, np.inf, -5
    reply = look_at(server, encode(".exr", picture),
                    scene={"objects": [{"shape": "box", "translate": [0, 3, 0]}]})
    assert any("3 values" in each for each in reply.headers.get_all("Frusta-Warning"))
    assert centre(reply).tolist() == [188] * 3


@pytest.mark.parametrize("file, code, words", [
    (lambda: FILES["hdr"]()[:-100], "unreadable", "ends before"),
    (lambda: exr(4)[:-100], "unreadable", "cut short"),
    (lambda: exr(3)[:40], "unreadable", "cut short"),
    (lambda: FLAT + b"512 by 256\n", "unreadable", "no size"),
    (lambda: FLAT + b"-Y 1 +X 8\n\2\2\0\x08\x89\0", "unreadable", "does not fit"),
    (lambda: FLAT + b"-Y 99999999999 +X 2\n", "limit_exceeded", "over the limit")])
def test_a_damaged_or_huge_file_is_refused(server, file, code, words):
    problem = server.post("/v1/assets", file()).json()
    assert code in problem["code"] and words in problem["detail"]


def test_a_preview_takes_its_environment_from_a_form_and_its_look_from_the_server(server):
    model, file = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", FILES["hdr"]()
    form = server.post_form("/v1/preview?size=16", {},
                            {"model": ("a.obj", model), "environment": ("a.hdr", file)})
    assert form.ok().body == server.post(f"/v1/preview?size=16&environment={server.upload(file)}",
                                         model).ok().body
    with Frustad(os.environ["FRUSTA_BUILD"], "--look", "studio") as other:
        for query, same in ("", "&look=studio"), ("&look=plain", ""):
            assert other.post("/v1/preview?size=16" + query, model).ok().body == \
                server.post("/v1/preview?size=16" + same, model).ok().body
