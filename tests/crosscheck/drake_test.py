"""POST /render against the images that Blender makes of Drake's own test scenes."""
import base64
import io
import json
import os
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

# The reference images are centred on (319, 239), half a pixel from Drake's documented middle.
FORM = {"width": 640, "height": 480, "near": "0.010000", "far": "10.000000", "focal_x": 579.411,
        "focal_y": 579.411, "fov_x": 1.009169, "fov_y": 0.785398, "center_x": 319, "center_y": 239,
        "scene_sha256": "0" * 64, "submit": "Render"}
SCENES = ["two_rgba_boxes.gltf", "one_rgba_one_texture_boxes.gltf"]


@pytest.fixture(scope="module")
def cases():
    if not os.environ.get("FRUSTA_TEST_DATA"):
        pytest.skip("FRUSTA_TEST_DATA is not set")
    return Path(os.environ["FRUSTA_TEST_DATA"]) / "cases/drake"


def post(server, scene, **fields):
    fields = {name: value for name, value in {**FORM, **fields}.items() if value is not None}
    return server.post_form("/render", fields, {"scene": ("0000000000000000001-color.gltf", scene)})


def render(server, scene, **fields):
    return np.array(Image.open(io.BytesIO(post(server, scene, **fields).ok().body)), int)


def changed(path, **keys):
    gltf = {**json.loads(path.read_text()), **keys}
    return json.dumps({key: value for key, value in gltf.items() if value}).encode()


@pytest.mark.parametrize("scene", SCENES)
@pytest.mark.parametrize("reference, low, high", [("depth.png", 0.01, 10), ("depth_clipped.png", 0.32, 0.33)])
def test_depth_is_within_a_millimetre(server, cases, scene, reference, low, high):
    depth = render(server, (cases / scene).read_bytes(), image_type="depth", min_depth=low, max_depth=high)
    assert np.mean(abs(depth - np.array(Image.open(cases / reference))) > 1) < 0.0005


def test_labels_are_the_base_colour_factors(server, cases):
    labels = render(server, (cases / SCENES[0]).read_bytes(), image_type="label")
    assert set(map(tuple, labels[..., :3].reshape(-1, 3))) == {(255, 255, 255), (64, 255, 64), (255, 64, 64)}
    assert np.mean((labels != np.array(Image.open(cases / "label.png"))).any(-1)) < 0.0005


@pytest.mark.parametrize("scene", SCENES)
def test_colour_shows_the_boxes_where_the_labels_are(server, cases, scene):
    reply = post(server, (cases / scene).read_bytes(), image_type="color").ok()
    assert "Frusta-Warning" not in reply.headers
    picture = Image.open(io.BytesIO(reply.body))
    assert (picture.mode, picture.size) == ("RGBA", (640, 480))
    covered = (np.array(picture) != picture.getpixel((0, 0))).any(-1)
    assert np.mean(covered != (np.array(Image.open(cases / "label.png")) != 255).any(-1)) < 0.005


def test_a_scene_with_only_its_camera_is_all_misses(server, cases):
    scene = changed(cases / SCENES[0], scenes=[{"nodes": [2]}])
    assert (render(server, scene, image_type="depth", min_depth=0.1, max_depth=5) == 65535).all()


@pytest.mark.parametrize("image_type, miss",
                         [("depth", 65535), ("color", (204, 229, 255, 255)), ("label", 255)])
def test_the_empty_scene_that_vtk_exports_is_all_misses(server, image_type, miss):
    scene = b'{"asset": {"generator": "VTK", "version": "2.0"}, "scene": 0, "scenes": [{"name": "Layer 0"}]}'
    assert (render(server, scene, image_type=image_type, min_depth=0.1, max_depth=5) == miss).all()


def triangle_scene(corners, material=None):
    """The camera stands at the origin."""
    data = base64.b64encode(np.array(corners, "<f4").tobytes()).decode()
    return json.dumps({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0, 1]}], "nodes": [{"mesh": 0}, {"camera": 0}],
        "cameras": [{"type": "perspective", "perspective": {"yfov": 0.5, "znear": 0.1}}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, **({"material": 0} if material else {})}]}],
        "materials": [material or {}], "extensionsUsed": list((material or {}).get("extensions", [])),
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": 36}],
        "buffers": [{"byteLength": 36, "uri": "data:application/octet-stream;base64," + data}]}).encode()


@pytest.mark.parametrize("extensions", [
    None, {}, {"KHR_materials_pbrSpecularGlossiness": {"diffuseFactor": [0.8, 0.8, 0.6, 0.1]}},
    {"KHR_materials_unlit": {}}, {"KHR_materials_transmission": {"transmissionFactor": 1}}])
def test_a_label_is_the_factor_whatever_the_material(server, extensions):
    material = {"pbrMetallicRoughness": {"baseColorFactor": [0.2, 0.4, 0, 1]}, "extensions": extensions}
    scene = triangle_scene([[-9, -9, -2], [9, -9, -2], [0, 9, -2]], None if extensions is None else material)
    assert (render(server, scene, image_type="depth", min_depth=0.1, max_depth=5) == 2000).all()
    label = (255, 255, 255, 255) if extensions is None else (51, 102, 0, 255)
    assert (render(server, scene, image_type="label") == label).all()


def test_a_centre_less_by_a_half_matches_drake_s_projection_matrix(server):
    """The terms are those of RenderCameraCore::CalcProjectionMatrix, and the rest is OpenGL's viewport."""
    w, h, f, cx, cy = 16, 12, 20, 7.5, 5.5
    x, y = 0.14, -0.09  # the square corner of a triangle that runs up and to the left, at a depth of 1
    right = (2 * f / w * x - (w - 2 * cx) / w + 1) * w / 2
    bottom = (1 - (2 * f / h * y + (h - 2 * cy) / h)) * h / 2
    scene = triangle_scene([[x, y, -1], [x, 9, -1], [-9, y, -1]])
    covered = np.outer(np.arange(h) + 0.5 < bottom, np.arange(w) + 0.5 < right)
    for shift, matches in (0.5, True), (0, False):
        depth = render(server, scene, image_type="depth", min_depth=0.1, max_depth=5, width=w, height=h,
                       focal_x=f, focal_y=f, center_x=cx - shift, center_y=cy - shift)
        assert np.array_equal(depth == 1000, covered) == matches


@pytest.mark.parametrize("fields, status, pointer", [
    ({"image_type": "depth", "max_depth": 1}, 400, "/min_depth"),
    ({"image_type": "depth", "min_depth": 2, "max_depth": 1}, 422, "/max_depth"),
    ({"image_type": "normal"}, 422, "/image_type"),
    ({"image_type": None}, 400, "/image_type"),
    ({"focal_x": "579,411"}, 422, "/focal_x"),
    ({"center_y": "nan"}, 422, "/center_y"),
    ({"far": 0.001}, 422, "/far"),
    ({"width": 20000}, 413, "/width"),
    ({"centre_x": 1}, 422, "/centre_x")])
def test_a_bad_field_is_named(server, cases, fields, status, pointer):
    reply = post(server, (cases / SCENES[0]).read_bytes(), **{"image_type": "color", **fields})
    assert (reply.status, reply.json()["pointer"]) == (status, pointer)
    assert pointer[1:] in reply.json()["detail"]


def test_a_bad_scene_is_named(server, cases):
    whole = (cases / SCENES[0]).read_bytes()
    without_camera = changed(cases / SCENES[0], cameras=None, nodes=[{"mesh": 0}], scenes=[{"nodes": [0]}])
    replies = [post(server, whole[:len(whole) // 2], image_type="color"),
               post(server, without_camera, image_type="color"),
               server.post("/render", {})]
    assert [reply.status for reply in replies] == [400, 422, 400]
    assert all(reply.json()["pointer"] == "/scene" for reply in replies)
