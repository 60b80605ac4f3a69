"""NumPy and Pillow read what the server sends, and find a tilted plane where its equation puts it."""
import io
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageSequence

WIDTH, HEIGHT = 40, 30
K = np.array([[50, 3, 17.25], [0, 45, 16.5], [0, 0, 1]])
SHIFTS = [0, 0.5, 1.25]
OUTPUTS = {"color": ("uint8", (4,)), "depth": ("float32", ()), "pseudodepth": ("float32", ()),
           "normal": ("float32", (3,)), "position": ("float32", (3,)), "id": ("uint32", ()),
           "primitive": ("int32", ())}


def camera(shift):
    return {"extrinsics": {"R": np.eye(3).tolist(), "t": [0, 0, shift]},
            "projection": {"type": "intrinsics", "K": K.tolist(), "near": 1, "far": 9}}


def request(**keys):
    """The part of the plane z = 3 + x / 2 where x > 0."""
    mesh = {"positions": [[0, -9, 3], [9, 0, 7.5], [0, 9, 3]], "triangles": [0, 1, 2]}
    plane = {"mesh": mesh, "id": 300, "material": {"shading": "unlit", "color": "#c08040"}}
    return {"width": WIDTH, "height": HEIGHT, "camera": camera(0), "scene": {"objects": [plane]},
            "antialias": 1, **keys}


def truth(shift=0):
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    rays = np.stack([x, y, np.ones_like(x)], -1) @ np.linalg.inv(K).T
    depth = (3 + shift) / (1 - rays[..., 0] / 2)
    hit = rays[..., 0] > 0
    return {"color": np.where(hit[..., None], [0xc0, 0x80, 0x40, 255], 0),
            "depth": np.where(hit, depth, 0),
            "pseudodepth": np.where(hit, (1 - 1 / depth) / (1 - 1 / 9), 1),
            "normal": np.where(hit[..., None], np.array([1, 0, -2]) / np.sqrt(5), 0),
            "position": np.where(hit[..., None], rays * depth[..., None] - [0, 0, shift], np.nan),
            "id": np.where(hit, 300, 0),
            "primitive": np.where(hit, 0, -1)}


def fetch(server, **keys):
    return io.BytesIO(server.post("/v1/render", request(**keys)).ok().body)


@pytest.mark.parametrize("name", OUTPUTS)
def test_npy_raw_and_json_hold_the_same_true_array(server, name):
    array = np.load(fetch(server, outputs=[name], format="npy"))
    assert (array.dtype, array.shape) == (OUTPUTS[name][0], (HEIGHT, WIDTH) + OUTPUTS[name][1])
    np.testing.assert_allclose(array, truth()[name], atol=5e-6)

    raw = server.post("/v1/render", request(outputs=[name], format="raw")).ok()
    shape = [int(side) for side in raw.headers["Frusta-Shape"].split(",")]
    np.testing.assert_array_equal(np.frombuffer(raw.body, raw.headers["Frusta-Dtype"]).reshape(shape), array)

    listed = server.post("/v1/render", request(outputs=[name], format="json")).ok().json()
    np.testing.assert_array_equal(np.array(listed[name], float).astype(array.dtype), array.ravel())


def test_npz_has_a_leading_axis_for_frames(server):
    arrays = np.load(fetch(server, outputs=list(OUTPUTS), frames=[camera(shift) for shift in SHIFTS]))
    assert arrays.files == list(OUTPUTS)
    for name, (dtype, channels) in OUTPUTS.items():
        assert (arrays[name].dtype, arrays[name].shape) == (dtype, (len(SHIFTS), HEIGHT, WIDTH) + channels)
        np.testing.assert_allclose(arrays[name], [truth(shift)[name] for shift in SHIFTS], atol=5e-6)


@pytest.mark.parametrize("compression", ["fast", "small"])
@pytest.mark.parametrize("name, keys, scale, offset", [
    ("color", {}, 1, 0), ("depth", {}, 1000, 0), ("depth", {"depth_scale": 15000}, 15000, 0),
    ("pseudodepth", {}, 65535, 0), ("normal", {}, 127.5, 1), ("id", {}, 1, 0)])
def test_png_values_round_to_nearest(server, compression, name, keys, scale, offset):
    stored = np.array(Image.open(fetch(server, outputs=[name], compression=compression, **keys)))
    np.testing.assert_allclose(stored, (truth()[name] + offset) * scale, atol=0.5 + 2e-6 * scale, rtol=0)


def test_apng_loops_through_the_frames(server):
    frames = [{**camera(0), "moves": [{"yaw": angle}]} for angle in (0, 5, 10)]
    animation = Image.open(fetch(server, frames=frames, fps=8))
    assert (animation.n_frames, animation.info["loop"], animation.info["duration"]) == (3, 0, 125)
    for frame, pose in zip(ImageSequence.Iterator(animation), frames):
        np.testing.assert_array_equal(frame, np.load(fetch(server, camera=pose, format="npy")))


def test_jpeg_stands_on_white(server):
    picture = np.array(Image.open(fetch(server, format="jpeg")), int)
    np.testing.assert_allclose([picture[8, 2], picture[8, 37]], [[255, 255, 255], [0xc0, 0x80, 0x40]], atol=3)


def test_ground_truth_does_not_depend_on_antialiasing_or_on_colour(server):
    names = [name for name in OUTPUTS if name != "color"]
    scene = {"objects": [{"shape": "torus"}, {"shape": "axes", "scale": 2}]}
    plain = np.load(fetch(server, scene=scene, camera={}, outputs=names))
    assert set(np.unique(plain["id"])) == {0, 1, 2}
    for samples in (1, 4, 16):
        shaded = np.load(fetch(server, scene=scene, camera={}, outputs=list(OUTPUTS), antialias=samples))
        for name in names:
            np.testing.assert_array_equal(shaded[name], plain[name])


def test_the_example_in_the_docs_runs(server):
    page = (Path(__file__).parents[2] / "docs/ground-truth.md").read_text()
    example = re.search(r"```python\n(.*?)```", page, re.DOTALL)[1]
    exec(example.replace("http://127.0.0.1:8080", server.url), {})
