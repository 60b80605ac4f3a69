"""The Python client's methods, against a real server."""
import base64
import io
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import frusta
import numpy as np
import pytest
from PIL import Image

CORNERS = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])
SQUARE = {"positions": CORNERS.astype(float), "triangles": np.array([[0, 1, 2], [0, 2, 3]])}
K = np.array([[20, 0, 15.5], [0, 20, 11.5], [0, 0, 1]])
VIEW = {"camera": frusta.opencv_camera(K, np.eye(3), [0, 0, 4]), "width": 32, "height": 24}
COVERED = np.pad(np.ones((10, 10), bool), ((7, 7), (11, 11)))  # by the square: 20 * 2 / 4 pixels a side


@pytest.fixture
def client(server):
    with frusta.Client(server.url) as connected:
        yield connected


def decoded(data):
    return np.array(Image.open(io.BytesIO(data)))


def test_depth_of_a_tilted_plane_from_k_r_t(client):
    sine, cosine = np.sin(0.5), np.cos(0.5)
    R, t = np.array([[cosine, 0, sine], [0, 1, 0], [-sine, 0, cosine]]), np.array([[0.1], [0.2], [4]])
    rays = np.dstack([*np.meshgrid(range(32), range(24)), np.ones((24, 32))]) @ np.linalg.inv(K).T
    expected = (R[:, 2] @ t) / (rays @ R[:, 2])
    for rotation in (R, [[0], [0.5], [0]]):
        view = {**VIEW, "camera": frusta.opencv_camera(K, rotation, t)}
        depth = client.render({"mesh": SQUARE, "scale": 20}, **view, outputs="depth")["depth"]
        assert depth.dtype == np.float32 and depth.flags.writeable and np.allclose(depth, expected, rtol=1e-5)


def test_the_first_example_of_the_manual_runs(server, source, monkeypatch):
    monkeypatch.setenv("FRUSTA_SERVER", server.url)
    manual = (source / "docs/python.md").read_text()
    example = re.search(r"## Depth.*?```python\n(.*?)```", manual, re.DOTALL)[1]
    names = {"vertices": CORNERS, "faces": SQUARE["triangles"], "K": K, "R": np.eye(3), "t": [0, 0, 4]}
    exec(example, names)
    assert len(example.splitlines()) <= 5 and np.allclose(names["depth"][:24, :32], 4 * COVERED)


@pytest.mark.parametrize("positions, triangles", [
    (CORNERS.astype(np.float16), SQUARE["triangles"].astype(np.int8)),
    (CORNERS.astype(">f8"), SQUARE["triangles"].astype(np.uint64).ravel()),
    (np.asfortranarray(CORNERS, np.float32), np.repeat(SQUARE["triangles"], 2, axis=0)[::2]),
    (CORNERS.tolist(), [(0, 1, np.int64(2)), np.array([0, 2, 3])]),
])
def test_arrays_of_any_type_and_layout(client, positions, triangles):
    ids = client.render({"positions": positions, "triangles": triangles}, **VIEW, outputs="id")["id"]
    assert np.array_equal(ids, COVERED)


def test_a_mesh_travels_in_binary(guarded_server):
    """As numbers, these points would be over 200 kB, and this server takes 64 kB."""
    cloud = {"positions": np.random.default_rng(1).random((3500, 3), np.float32)}
    with frusta.Client(guarded_server.url, token="sesame") as client:
        assert client.render(cloud, outputs="primitive")["primitive"].max() > 3000


def test_every_form_of_a_scene(client):
    placed = {"mesh": SQUARE}
    for scene in (placed, [placed], {"meshes": {"model": SQUARE}, "objects": [{"mesh": "model"}]}):
        assert np.array_equal(client.render(scene, **VIEW)["color"][..., 3], 255 * COVERED)


def test_frames_give_a_leading_axis(client):
    frames = [frusta.opencv_camera(K, np.eye(3), [0, 0, z]) for z in (3, 4, 5)]
    arrays = client.render(SQUARE, frames=frames, width=32, height=24, outputs=["depth", "normal"])
    assert repr(arrays) == "Arrays(depth: float32 (3, 24, 32), normal: float32 (3, 24, 32, 3))"
    assert np.allclose(arrays["depth"][:, 12, 16], [3, 4, 5])
    with pytest.raises(KeyError, match="add it to outputs"):
        arrays["id"]


@pytest.mark.parametrize("scene, error, message", [
    ({"positions": CORNERS.T}, ValueError, r"/scene/objects/0/mesh/positions has the shape \(3, 4\)"),
    ({"positions": CORNERS > 0}, TypeError, "positions has the dtype bool"),
    ({"shape": "box", "scale": np.array([1, np.nan, 1])}, ValueError, "/scale/1 is nan"),
    ({"shape": "box", "material": {"texture": np.zeros((2, 2, 3))}}, ValueError, "an image is uint8"),
    ({"shape": {"box"}}, TypeError, "/shape is a set"),
    ("missing.obj", FileNotFoundError, "missing.obj"),
])
def test_what_the_server_could_not_see_is_refused_here(client, scene, error, message):
    with pytest.raises(error, match=message):
        client.render(scene)


def test_errors_carry_the_code_and_the_place(client):
    with pytest.raises(frusta.FrustaError, match="/scene/objects/0/shap: .*shape") as caught:
        client.render({"shap": "box"})
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.status, error.code, error.pointer) == (422, "unknown_key", "/scene/objects/0/shap")
    Path("bad.obj").write_text("v 0 0 0\nf 1 2 3\n")
    with pytest.raises(frusta.FrustaError, match="bad.obj: ") as caught:
        client.preview("bad.obj")
    assert caught.value.line == 2


def test_warnings_point_at_the_caller(client):
    with pytest.warns(frusta.FrustaWarning) as caught:
        arrays = client.render(SQUARE, camera={"eye": [0, 0, -5]}, width=8, height=8)
    assert arrays.warnings == (str(caught[0].message),) and caught[0].filename == __file__


def test_a_warning_spells_a_name_as_the_file_does(client):
    with pytest.warns(frusta.FrustaWarning, match="café 100%20.mtl"):
        client.preview("mtllib café 100%20.mtl\nv 0 0 0\n".encode(), width=8, height=8)


def test_pictures_save_and_show_themselves(client, server, models):
    picture = client.preview(models / "pawn.stl", width=32, height=24, wireframe=True, background="#123")
    query = "width=32&height=24&wireframe=true&background=%23123"
    picture.save("pawn.png")
    assert np.array_equal(decoded(Path("pawn.png").read_bytes()),
                          decoded(server.post(f"/v1/preview?{query}", (models / "pawn.stl").read_bytes()).body))
    assert (picture._repr_png_(), picture._repr_jpeg_()) == (picture.data, None)
    jpeg = client.picture(SQUARE, **VIEW, format="jpeg")
    assert jpeg._repr_png_() is None and decoded(jpeg._repr_jpeg_()).shape == (24, 32, 3)
    with pytest.raises(IsADirectoryError, match="models"):
        picture.save(models)
    assert sorted(path.name for path in Path().iterdir()) == ["models", "pawn.png"]


def test_a_preview_takes_vectors_and_a_data_uri(client, server):
    model = "v 0 0 0\nv 1 0 0\nv 0 1 1\nf 1 2 3\n"
    uri = "data:;base64," + base64.b64encode(model.encode()).decode()
    picture = client.preview(uri, width=16, height=16, color=(1, 0.5, 0), up=np.array([0, 0, 1]))
    expected = server.post("/v1/preview?width=16&height=16&color=1,0.5,0&up=z", model.encode()).ok().body
    assert np.array_equal(decoded(picture.data), decoded(expected))
    assert client.upload(uri)["triangles"] == 1


def test_arrays_show_every_output_side_by_side(client):
    outputs = ["color", "depth", "pseudodepth", "normal", "position", "id", "primitive"]
    arrays = client.render(SQUARE, **VIEW, outputs=outputs)
    shown = decoded(arrays._repr_png_())
    assert np.array_equal(shown[:, :32], arrays["color"])
    assert np.array_equal(shown[..., 3], np.tile(255 * COVERED, 7))


def test_a_photograph_gives_its_camera_and_a_project_gives_that_again(client, tmp_path):
    photo = Path(__file__).parents[3] / "clients/examples/photographs/photo.png"
    found = client.calibrate(photo)
    assert found["K"][0][0] == pytest.approx(625.2, 0.01)
    project = client.fspy_project(photo)
    (tmp_path / "a.fspy").write_bytes(project)
    for source in project, tmp_path / "a.fspy":
        np.testing.assert_allclose(client.calibrate(source)["R"], found["R"], atol=1e-12)
    assert client.warp(photo, upright=found).data == client.warp(photo, upright=True).data


def test_trace_calibrate_homography_and_warp(client):
    assert np.allclose(client.trace(**VIEW, points=CORNERS)["points"][2]["image"], [20.5, 16.5])
    axes = {"x": {"point": [900, 50], "toward": True}, "y": {"point": [-100, 50], "toward": True}}
    camera = client.calibrate(width=200, height=100, principal_point=np.array([100, 50]), axes=axes)
    assert camera["K"][0][0] == pytest.approx((800 * 200) ** 0.5)
    flat = CORNERS[:, :2]
    assert np.allclose(client.homography(flat, 2 * flat, model="affine")["matrix"], np.diag([2, 2, 1]))
    image = np.random.default_rng(2).integers(0, 256, (5, 5, 3), np.uint8)
    turned = client.warp(image, from_=flat, to=flat[:, ::-1])
    assert np.array_equal(decoded(turned.data)[..., :3], image.transpose(1, 0, 2))


def test_threads_may_share_a_client(client):
    def depth_at(z):
        camera = frusta.opencv_camera(K, np.eye(3), [0, 0, z])
        return client.render(SQUARE, **{**VIEW, "camera": camera}, outputs="depth")["depth"][12, 16]

    with ThreadPoolExecutor(4) as threads:
        assert np.allclose(list(threads.map(depth_at, range(2, 22))), range(2, 22))


def test_the_package_has_the_version_of_the_server(client):
    assert client.info()["version"] == frusta.__version__


def test_opencv_camera_takes_a_whole_pose():
    pose = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 4]]
    assert frusta.opencv_camera(K, np.array(pose))["extrinsics"] == pose
    with pytest.raises(ValueError, match="a rotation with t"):
        frusta.opencv_camera(K, np.eye(3))
