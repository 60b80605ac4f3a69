"""WebP as Pillow reads it, the choice of a format by Accept, and a preview's size and camera."""
import io

import numpy as np
import pytest
from PIL import Image, ImageSequence

SCENE = {"objects": [{"shape": "torus", "material": {"color": "#e0a030"}},
                     {"shape": "box", "scale": 0.4, "translate": [0.7, 0, 0], "opacity": 0.5}]}
REQUEST = {"width": 97, "height": 61, "scene": SCENE}
WEDGE = b"v 0 0 0\nv 2 0 0\nv 0 1 0\nv 0 0 1\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"
CHROME = "image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8"


def exact(server, **fields):
    raw = server.post("/v1/render", {**REQUEST, **fields, "format": "raw"}).ok().body
    return np.frombuffer(raw, np.uint8).reshape(-1, REQUEST["height"], REQUEST["width"], 4)


def webp(server, **fields):
    reply = server.post("/v1/render", {**REQUEST, **fields, "format": "webp"}).ok()
    assert reply.headers["Content-Type"] == "image/webp"
    assert int.from_bytes(reply.body[4:8], "little") == len(reply.body) - 8
    return reply.body


def frames(file):
    picture = Image.open(io.BytesIO(file))
    return np.array([np.array(each.convert("RGBA")) for each in ImageSequence.Iterator(picture)])


def error(decoded, expected):
    solid = expected[..., 3] == 255
    return np.sqrt(np.mean((decoded[solid][:, :3].astype(float) - expected[solid][:, :3]) ** 2))


@pytest.mark.parametrize("scene", [{}, {"background": "white"}, {"turntable": 5}, {"background": "#10203040"}])
@pytest.mark.parametrize("asking",
                         [{"lossless": True}, {"quality": 100}, {"lossless": True, "compression": "small"}])
def test_lossless_keeps_every_byte(server, scene, asking):
    assert np.array_equal(frames(webp(server, **scene, **asking)), exact(server, **scene))


@pytest.mark.parametrize("scene",
                         [{}, {"background": "white"}, {"turntable": 5}, {"turntable": 2, "background": "red"}])
def test_lossy_keeps_alpha_and_follows_quality(server, scene):
    expected = exact(server, **scene)
    qualities = {"quality": 5}, {}, {"quality": 100, "lossless": False}
    files = [webp(server, **scene, **each) for each in qualities]
    assert all(np.array_equal(frames(file)[..., 3], expected[..., 3]) for file in files)
    coarse, usual, fine = (error(frames(file), expected) for file in files)
    assert coarse > usual > fine > 0 and usual < 10
    assert len(files[0]) < len(files[1]) < len(files[2])


def alphas():
    random = np.random.default_rng(1)
    y, x = np.mgrid[:150, :203]
    # Steps as frequent as Fibonacci's numbers would have a Huffman code that is deeper than WebP allows.
    steps = random.permutation(np.repeat(np.arange(2, 20), np.round(1.63 ** np.arange(18)).astype(int)))
    return {"clear": np.zeros((150, 203)), "pixel": np.full((1, 1), 7), "column": y[:, :1] // 9,
            "runs": np.repeat(np.arange(140) % 2 * 255, np.arange(140))[None],
            "smooth": 250 * np.exp(-((x - 90) ** 2 + (y - 70) ** 2) / 2000),
            "noise": random.integers(0, 256, (64, 65)), "uneven": np.cumsum(steps)[None] % 256}


@pytest.mark.parametrize("name", alphas())
def test_any_alpha_comes_back_exactly(server, name):
    alpha = alphas()[name].astype(np.uint8)
    file = io.BytesIO()
    Image.fromarray(np.dstack([np.full_like(alpha, 200)] * 3 + [alpha])).save(file, "PNG")
    request = {"image": server.upload(file.getvalue()), "matrix": np.eye(3).tolist(), "filter": "nearest"}
    fast, small = (server.post("/v1/warp", {**request, "format": "webp", "compression": each}).ok().body
                   for each in ("fast", "small"))
    assert np.array_equal(frames(fast)[0, ..., 3], alpha)
    assert len(fast) < 1.5 * len(small) + 400


def test_an_animation_loops_and_keeps_its_time(server):
    animation = Image.open(io.BytesIO(webp(server, turntable=6, fps=30)))
    durations = [each.load() and each.info["duration"] for each in ImageSequence.Iterator(animation)]
    assert animation.info["loop"] == 0 and sum(durations) == 200 and set(durations) == {33, 34}


@pytest.mark.parametrize("fields, pointer, words", [
    ({"format": "webp", "width": 16384, "height": 1}, "/format", "16383"),
    ({"format": "webp", "outputs": "depth"}, "/format", "depth"),
    ({"format": "jpg", "lossless": True}, "/lossless", "JPEG")])
def test_what_a_format_cannot_hold_is_refused(server, fields, pointer, words):
    problem = server.post("/v1/render", {**REQUEST, **fields}).json()
    assert (problem["status"], problem["pointer"]) == (422, pointer) and words in problem["detail"]


def test_jpg_is_jpeg(server):
    jpg, jpeg = (server.post("/v1/render", {**REQUEST, "format": name}).ok().body for name in ("jpg", "jpeg"))
    assert jpg == jpeg and Image.open(io.BytesIO(jpg)).format == "JPEG"


@pytest.mark.parametrize("accept, fields, kind", [
    (CHROME, {}, "webp"), (CHROME, {"turntable": 2}, "webp"), ("text/html, IMAGE/WebP ; q=0.5", {}, "webp"),
    (None, {}, "png"), ("*/*", {}, "png"), ("image/*", {}, "png"), ("image/webp;q=0, */*", {}, "png"),
    ('a/b;c="d,image/webp"', {}, "png"), ("image/webpx", {}, "png"), ("*/*", {"turntable": 2}, "apng"),
    (CHROME, {"outputs": "depth"}, "png"), (CHROME, {"width": 16384, "height": 1}, "png")])
def test_auto_follows_accept(server, accept, fields, kind):
    headers = {"Accept": accept} if accept else {}
    reply = server.request("POST", "/v1/render", {**REQUEST, **fields, "format": "auto"}, headers).ok()
    assert (reply.headers["Content-Type"], reply.headers["Vary"]) == ("image/" + kind, "Accept")


@pytest.mark.parametrize("query, fields", [
    ("size=40", {"width": 40, "height": 40}), ("size=40x24", {}),
    ("size=40x24&margin=0.3", {"camera": {"orbit": {"margin": 0.3}}}),
    ("size=40x24&distance=9", {"camera": {"orbit": {"distance": 9}}}),
    ("size=40x24&fov_y=90", {"camera": {"projection": {"fov_y": 90}}}),
    ("size=40x24&view=top&fov_y=90", {"camera": {"orbit": "top", "projection": {"fov_y": 90}}})])
def test_a_preview_s_options_are_those_of_a_request(server, query, fields):
    request = {"width": 40, "height": 24, "scene": {"objects": [{"model": server.upload(WEDGE)}]}, **fields}
    assert server.post("/v1/preview?" + query, WEDGE).ok().body == server.post("/v1/render", request).ok().body


@pytest.mark.parametrize("query, status", [
    ("size=0", 422), ("size=1.5", 422), ("size=8x", 422), ("size=8x-8", 422), ("size=x8", 422),
    ("size=8x8x8", 422), ("size=", 422), ("size=8&width=8", 422), ("size=20000", 413),
    ("size=8x99999999999999999999", 413),
    ("margin=0.5", 422), ("distance=0", 422), ("fov_y=180", 422), ("fov_y=30&projection=cabinet", 422)])
def test_a_wrong_option_is_named(server, query, status):
    problem = server.post("/v1/preview?" + query, WEDGE).json()
    assert (problem["status"], problem["pointer"]) == (status, "/" + query.partition("=")[0])
