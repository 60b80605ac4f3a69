"""The commands beside render and test, and the ways that a server can answer."""
import base64
import hashlib
import io
import json
from pathlib import Path

import numpy as np
import pytest
from command import TRIANGLE, frusta, pixels, write
from PIL import Image


@pytest.fixture(params=["here", "on a server"])
def place(request, server):
    return ["--server", server.url] if request.param != "here" else []


def test_info_describes_each_model_in_order(place):
    name = 'a "{b}", [c].obj'
    write(name, TRIANGLE)
    write("b.obj", TRIANGLE + "f 3 2 1\n")
    text = frusta("info", name, "missing.obj", "b.obj", *place, status=1).stdout.decode()
    first, end = json.JSONDecoder().raw_decode(text)
    assert first["file"] == name and first["id"] == hashlib.sha256(TRIANGLE.encode()).hexdigest()
    assert first["bounds"] == [[-1, -1, 0], [1, 1, 0]] and "    [-1, -1, 0],\n" in text
    assert (first["triangles"], json.loads(text[end:])["triangles"]) == (1, 2)


def textured(image):
    """A glTF triangle with the encoded image on it."""
    def uri(data):
        return "data:application/octet-stream;base64," + base64.b64encode(data).decode()

    return json.dumps({
        "asset": {"version": "2.0"},
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": 0}]}],
        "materials": [{"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}],
        "textures": [{"source": 0}],
        "images": [{"uri": uri(image)}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": f"VEC{n}"} for n in (3, 2)],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "buffers": [{"byteLength": 36, "uri": uri(np.eye(3, dtype="<f4").tobytes())}]})


@pytest.mark.parametrize("kind", ["png", "jpeg"])
def test_info_holds_no_texture_and_says_what_a_server_says(kind, server):
    image = io.BytesIO()
    Image.new("L", (2048, 2048)).save(image, kind)  # 16 MB when decoded
    write("whole.gltf", textured(image.getvalue()))
    write("cut.gltf", textured(image.getvalue()[:-200]))
    for name, warnings in ("whole.gltf", 0), ("cut.gltf", 1):
        here = json.loads(frusta("info", name, "--threads", "1", "--max-memory", "8M").stdout)
        assert here == json.loads(frusta("info", name, "--server", server.url).stdout)
        assert (here["triangles"], len(here["warnings"])) == (1, warnings)


def test_advice_says_when_a_flag_is_the_servers(place):
    write("wide.json", json.dumps({"width": 16000, "height": 16000}))
    message = frusta("render", "wide.json", *place, status=1).stderr
    assert "--max-pixels" in message and ("on the server" in message) == bool(place)


def test_info_alone_describes_the_renderer(place):
    version = json.loads(frusta("info", *place).stdout)["version"]
    assert frusta("--version").stdout.decode() == f"frusta {version}\n"


def test_trace_prints_the_reply_of_the_route(server, place):
    request = {"camera": {"eye": [0, 0, 2], "projection": {"fov_y": 90}}, "points": [[1, 1, 0]]}
    reply = json.loads(frusta("trace", *place, input=json.dumps(request).encode()).stdout)
    assert reply["points"][0]["ndc"][:2] == pytest.approx([0.5, 0.5])
    assert reply == server.post("/v1/trace", request).json()


def test_a_photograph_gives_a_camera_a_project_and_an_upright_picture(place):
    photo = Path(__file__).parents[3] / "clients/examples/photographs/photo.png"
    found = json.loads(frusta("calibrate", photo, *place).stdout)
    assert found["K"][0][0] == pytest.approx(625.2, 0.01)
    frusta("calibrate", photo, "--focal-length", 600, "-o", "one.fspy", *place)
    frusta("calibrate", photo, "--focal-length", 600, "--format", "fspy", *place)
    assert Path("one.fspy").read_bytes() == Path("photo.fspy").read_bytes()
    assert json.loads(frusta("calibrate", "one.fspy", *place).stdout)["K"][0][0] == 600
    for flags, corner in ((), 0), (("--crop",), 255):
        frusta("warp", photo, "--upright", *flags, "-o", "straight.png", *place)
        assert Image.open("straight.png").convert("RGBA").getpixel((2, 2))[3] == corner


def test_calibrate_finds_the_focal_length(place):
    axes = {"x": {"point": [900, 50], "toward": True}, "y": {"point": [-100, 50], "toward": True}}
    write("room.json", {"width": 200, "height": 100, "principal_point": [100, 50], "axes": axes})
    frusta("calibrate", "room.json", "-o", "camera.json", *place)
    with open("camera.json") as reply:
        assert json.load(reply)["K"][0][0] == pytest.approx((800 * 200) ** 0.5)


def test_homography_fits_its_pairs(place):
    write("pairs.json", {"from": [[0, 0], [1, 0], [0, 1]], "to": [[5, 7], [7, 7], [5, 9]], "model": "affine"})
    matrix = json.loads(frusta("homography", "pairs.json", *place).stdout)["matrix"]
    assert np.allclose(matrix, [[2, 0, 5], [0, 2, 7], [0, 0, 1]])


def test_warp_takes_a_request_or_an_image_with_its_corners(models, place):
    letter = pixels(models / "letter.png")
    write(models / "flip.json", {"image": "letter.png", "matrix": [[-1, 0, 15], [0, 1, 0], [0, 0, 1]]})
    frusta("warp", models / "flip.json", *place)
    assert np.array_equal(pixels("flip.png")[..., :3], letter[:, ::-1])
    corners = "-.5,-.5, 7.5,-.5, 7.5,7.5, -.5,7.5"
    frusta("warp", models / "letter.png", "--quad", corners, "--width", 8, "--height", 8, *place)
    assert np.array_equal(pixels("letter.png")[..., :3], letter[:8, :8])
    assert "--quad" in frusta("warp", models / "letter.png", *place, status=1).stderr
    assert "eight numbers" in frusta("warp", models / "letter.png", "--quad", "1,2,3", *place, status=1).stderr


def test_the_token_comes_from_a_flag_or_a_variable(guarded_server, monkeypatch):
    assert "token" in frusta("info", "--server", guarded_server.url, status=1).stderr
    frusta("info", "--server", guarded_server.url, "--token", "sesame")
    monkeypatch.setenv("FRUSTA_TOKEN", "sesame")
    frusta("info", "--server", guarded_server.url + "/")
    write("large.obj", TRIANGLE * 100_000)
    assert "--max-body" in frusta("render", "large.obj", "--server", guarded_server.url, status=1).stderr


def test_a_busy_server_is_asked_again_after_its_pause(scripted):
    scripted.replies += [(503, {"Retry-After": 1}, b"{}"), (200, {}, b'{"version":"x"}')]
    assert json.loads(frusta("info", "--server", scripted.url).stdout) == {"version": "x"}
    (first, first_port), (second, second_port) = scripted.visits
    assert second - first >= 1 and first_port == second_port


def test_a_wrong_server_is_named_as_the_cause(scripted, closed_url):
    assert f"no answer from {closed_url}" in frusta("info", "--server", closed_url, status=1).stderr
    for status in (200, 502):
        scripted.replies.append((status, {"Content-Type": "text/html"}, b"<p>Welcome</p>"))
        result = frusta("info", "--server", scripted.url, status=1)
        assert f"status {status}, is not from a frustad" in result.stderr
