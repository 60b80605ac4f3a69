"""frusta.Scene, against a real server's pixels."""
import io
import json
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import cv2
import frusta
import numpy as np
import pytest
from PIL import Image
from terrain import EVERYTHING, VIEW, assert_same, inline, terrain


@pytest.mark.parametrize("batch", [{}, {"turntable": 3}, {"frames": [{"orbit": "top"}, {}]}])
def test_it_gives_the_server_s_pixels(server, source, batch):
    noise = np.random.default_rng(1)
    painted = {**terrain(), "colors": noise.integers(0, 256, (576, 4), np.uint8), "smooth_angle": 60}
    speckles = noise.integers(0, 256, (8, 8, 3), np.uint8)
    mapped = {**terrain(), "uvs": noise.random((576, 2))}
    objects = [{"mesh": terrain(), "id": 7}, {"mesh": painted, "translate": [1, 0, 0.5]},
               {"mesh": mapped, "t": [-1, 0, 0.4], "material": {"texture": speckles}},
               {"model": source / "clients/examples/house.obj", "scale": 0.3}, {"shape": "torus"}]
    scene = frusta.Scene()
    assert [scene.add(each) for each in objects] == [7, 2, 3, 4, 5]
    ours = scene.render(**VIEW, **batch, outputs=EVERYTHING)
    assert set(np.unique(ours["id"])) >= {0, 2, 3, 7} and ours["depth"].flags.owndata
    assert_same(ours, inline(server, objects, **VIEW, **batch, outputs=EVERYTHING))


@pytest.mark.parametrize("distortion", [None, [-0.2, 0.05, 0, 0]])
def test_a_small_frame_that_two_threads_share_is_the_same(distortion):
    alone, shared = (frusta.Scene(terrain(130), threads=threads) for threads in (1, 2))
    for camera in frusta.sample_views(8, [[70, 0, 31.5], [0, 70, 31.5], [0, 0, 1]], distance=2,
                                      distortion=distortion):
        view = {"camera": camera, "width": 64, "height": 64, "outputs": EVERYTHING[1:]}
        assert_same(shared.render(**view), alone.render(**view))


def test_a_whole_scene_with_its_look_and_a_picture(server):
    whole = {"meshes": {"hill": terrain()}, "objects": [{"mesh": "hill"}], "environment": "room", "up": "z",
             "lights": [{"type": "ambient", "color": "red"}]}
    scene = frusta.Scene(whole)
    scene.add({"mesh": "hill"}, translate=[0, 0, 1])
    whole["objects"].append({"mesh": "hill", "translate": [0, 0, 1]})
    fields = {**VIEW, "background": {"image": np.full((2, 2, 3), 90, np.uint8)}}
    with frusta.Client(server.url) as client:
        assert_same(scene.render(**fields), client.render(whole, **fields))
        assert scene.picture(**fields, format="jpeg") == client.picture(whole, **fields, format="jpeg")


def test_poses_and_their_labels_are_the_server_s(server):
    objects = [{"mesh": terrain(), "id": 4}, {"shape": "torus", "id": 2}]
    matrices = frusta.sample_poses(3, [-1] * 3, [1] * 3)
    outputs = ["id", "distance", "part", "object_position", "flow", "amodal", "annotations"]
    scene = frusta.Scene(objects)
    still = scene.render(**VIEW, outputs=outputs)
    expected = server.post("/v1/render", json.dumps({
        "scene": {"objects": objects}, "poses": {"4": matrices}, **VIEW, "outputs": outputs,
    }, default=np.ndarray.tolist)).ok()
    for poses in (matrices, matrices[:, :3], list(matrices), matrices.reshape(3, 16).tolist()):
        assert_same(scene.render(**VIEW, poses={np.int64(4): poses}, outputs=outputs),
                    np.load(io.BytesIO(expected.body)))
    assert_same(scene.render(**VIEW, outputs=outputs), still)
    shown = np.array(Image.open(io.BytesIO(still._repr_png_())))
    assert np.array_equal(shown[..., 3] > 0, np.tile(still["id"] > 0, 6))
    with frusta.Client(server.url) as client:
        [*_, last] = client.stream(objects, **VIEW, poses={4: matrices}, outputs=outputs)
    assert_same(last, {name: array[2] for name, array in np.load(io.BytesIO(expected.body)).items()})
    with pytest.raises(frusta.FrustaError, match="/poses/9"):
        scene.render(poses={9: matrices})


def test_a_robot_s_joints_move_it_from_frame_to_frame(server):
    Path("arm.urdf").write_text("""<robot name="arm"><link name="base"/>
        <link name="arm"><visual><origin xyz="1 0 0"/><geometry><box size="2 .3 .3"/></geometry></visual></link>
        <joint name="turn" type="continuous"><parent link="base"/><child link="arm"/><axis xyz="0 0 1"/></joint>
        </robot>""")
    robot = {"model": "arm.urdf", "joints": {"turn": np.array([0, 1, 2.0])}}
    scene = frusta.Scene(robot)
    ours = scene.render(**VIEW, outputs=["id", "flow"])
    with frusta.Client(server.url) as client:
        assert_same(ours, client.render(robot, **VIEW, outputs=["id", "flow"]))
        assert scene.picture(**VIEW) == client.picture(robot, **VIEW)
    assert len({frame.tobytes() for frame in ours["id"]}) == 3
    frusta.write_coco("set", scene, **VIEW)
    areas = [each["area"] for each in json.loads(Path("set/annotations.json").read_text())["annotations"]]
    assert areas == ours["id"].sum(axis=(1, 2)).tolist()


@pytest.mark.parametrize("kind", ["distortion", "fisheye"])
def test_opencv_s_coefficients_give_opencv_s_pixels(server, kind):
    K = np.array([[40, 0, 23.5], [0, 40, 15.5], [0, 0, 1]])
    coefficients = np.array([[-0.2, 0.05, 0.002, -0.003]])  # a row, as cv2.calibrateCamera returns it
    rotation, t = np.array([2.8, 0.2, 0]), np.array([0, 0, 1.5])
    view = {**VIEW, "camera": frusta.opencv_camera(K, rotation, t, **{kind: coefficients}),
            "outputs": EVERYTHING}
    ours = frusta.Scene(terrain()).render(**view)
    with frusta.Client(server.url) as client:
        assert_same(ours, client.render(terrain(), **view))
    project = cv2.fisheye.projectPoints if kind == "fisheye" else cv2.projectPoints
    points = ours["position"][ours["id"] > 0].astype(float)
    pixels, _ = project(points[np.newaxis], rotation, t, K, coefficients)
    expected = np.argwhere(ours["id"])[:, ::-1]
    assert len(expected) > 1000 and np.abs(pixels.reshape(-1, 2) - expected).max() < 0.01


def test_both_take_an_object_with_vertices_and_faces(server):
    mesh = terrain()
    alike = SimpleNamespace(vertices=mesh["positions"], faces=mesh["triangles"])
    expected = inline(server, [{"mesh": mesh}], **VIEW)
    with frusta.Client(server.url) as client:
        for given in (alike, [alike], {"mesh": alike}, {"children": [{"mesh": alike}]}):
            assert_same(frusta.Scene(given).render(**VIEW), expected)
            assert_same(client.render(given, **VIEW), expected)


def test_errors_name_the_field_and_leave_the_scene_as_it_was():
    scene = frusta.Scene({"shape": "box"})
    with pytest.raises(frusta.FrustaError, match="/scene/objects/1/mesh/triangles: number 2 .* 3 positions"):
        scene.add({"positions": np.eye(3), "triangles": np.array([[0, 1, 9]])})
    with pytest.raises(frusta.FrustaError, match="bad.obj"):
        Path("bad.obj").write_text("v 0 0 0\nf 1 2 3\n")
        scene.add("bad.obj")
    with pytest.raises(frusta.FrustaError, match="/widht"):
        scene.render(widht=3)
    with pytest.raises(ValueError, match="/camera/eye/1 is nan"):
        scene.render(camera={"eye": np.array([0, np.nan, 1])})
    with pytest.warns(frusta.FrustaWarning, match="behind the camera"):
        scene.render(camera={"eye": [0, 0, -9]}, width=8, height=8)
    assert scene.render(**VIEW, outputs="id")["id"].max() == 1


def test_it_keeps_its_own_copy_and_is_pickled_whole(source):
    mesh, model = terrain(), Path("a.obj")
    model.write_text("v -1 -1 1\nv 1 -1 1\nv 0 1 1\nf 1 2 3\n")
    scene = frusta.Scene([mesh, model])
    expected = scene.render(**VIEW, outputs="depth")["depth"]
    mesh["positions"][:] = 0
    model.unlink()
    script = ("import pickle, sys; scene, view = pickle.load(sys.stdin.buffer); "
              "sys.stdout.buffer.write(scene.render(**view, outputs='depth')['depth'].tobytes())")
    other = subprocess.run([sys.executable, "-c", script], input=pickle.dumps((scene, VIEW)),
                           capture_output=True)
    assert other.stdout == expected.tobytes(), other.stderr


def draw_inherited(distance):
    return INHERITED.render(camera={"eye": [0, 0, distance]}, width=300, height=200, outputs="depth")["depth"]


def test_threads_share_it_and_forked_workers_inherit_it_while_they_draw():
    global INHERITED
    INHERITED = frusta.Scene(terrain(), threads=2)
    expected = [draw_inherited(distance) for distance in range(3, 11)]
    with ThreadPoolExecutor(3) as threads:
        drawing = threads.map(draw_inherited, [*range(3, 11)] * 10)
        with multiprocessing.get_context("fork").Pool(2) as workers:
            assert np.array_equal(workers.map_async(draw_inherited, range(3, 11)).get(120), expected)
        assert np.array_equal(list(drawing), expected * 10)


def test_python_runs_during_a_long_render_and_can_interrupt_it():
    layers = [{"shape": "sphere", "opacity": 0.1, "scale": 1 + i / 100} for i in range(99)]
    scene = frusta.Scene(layers, threads=1)
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        scene.render(turntable=20_000, width=64, height=64, antialias=16)
    assert scene.render(width=8, height=8)["color"].any()
