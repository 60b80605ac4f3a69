"""Poses beside requests of their own, and animations beside the formulas of glTF's appendix C."""
import base64
import io
import json

import numpy as np
import pytest
from arrays import arrays, pixel_grid, pose, rotation
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image, ImageSequence

SIZE = {"width": 64, "height": 48}
CAMERA = {"projection": {"type": "intrinsics", "fx": 50, "fy": 50, "cx": 31.5, "cy": 23.5}}
POSES = np.array([pose((0.2, 0.3 * i, 0), (i - 1, 0, 4 + 30 * (i == 2)), 1 + 4 * (i == 2)) for i in range(3)])


def with_box(**more):
    return {**SIZE, "camera": CAMERA, "scene": {"objects": [{"shape": "box", "id": 5, "scale": 9}]}, **more}


@pytest.mark.parametrize("written", [POSES.tolist(), POSES[:, :3].tolist(), POSES.ravel().tolist(),
                                     {"base64": base64.b64encode(POSES.tobytes()).decode(),
                                      "dtype": "float64"}])
def test_a_pose_replaces_the_placement(server, written):
    got = arrays(server, with_box(poses={"5": written}), ["depth", "color"])
    for frame, matrix in enumerate(POSES):
        scene = {"objects": [{"shape": "box", "transform": matrix.tolist()}]}
        expected = arrays(server, with_box(scene=scene), ["depth", "color"])
        assert expected["depth"].any()
        assert_array_equal(got["depth"][frame], expected["depth"])
        assert_array_equal(got["color"][frame], expected["color"])


def test_a_pose_goes_to_the_child_that_shows_the_id_and_not_to_its_group(server):
    def scene(first):
        children = [{"shape": "box", "id": 1, "transform": first.tolist()}, {"shape": "cone", "id": 2}]
        return {"objects": [{"children": children, "translate": [0, 1, 6]}]}

    got = arrays(server, with_box(scene=scene(np.eye(4)), poses={"1": [POSES[0].tolist()]}), ["id"])["id"]
    assert_array_equal(got, [arrays(server, with_box(scene=scene(POSES[0])), ["id"])["id"]])
    assert set(got.ravel()) == {0, 1, 2}


def test_an_automatic_camera_stands_still_and_frames_the_whole_motion(server):
    poses = [pose(move=(x, 0, 0)).tolist() for x in (-6, 0, 6)]
    got = arrays(server, with_box(poses={"5": poses}, camera={"orbit": {"view": "front"}}), ["id"])["id"]
    columns = [np.nonzero(frame.any(axis=0))[0] for frame in got]
    assert [columns[0].min(), columns[2].max()] == [3, 60]  # a margin of 0.05 of 64 pixels
    assert columns[0].max() < columns[1].min() < columns[1].max() < columns[2].min()


class Gltf:
    """A square of side 2 in z = 0 under the node `arm`, which an animation drives."""
    CORNERS = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])

    def __init__(self):
        self.file = {"asset": {"version": "2.0"}, "buffers": [], "bufferViews": [], "accessors": [],
                     "animations": [],
                     "nodes": [{"name": "arm", "children": [1]}, {"name": "hand", "mesh": 0}]}
        self.primitive = {"attributes": {"POSITION": self.numbers(self.CORNERS)}, "mode": 6}
        self.file["meshes"] = [{"primitives": [self.primitive]}]

    def numbers(self, rows, kind="f4"):
        rows = np.array(rows, kind)
        index = len(self.file["buffers"])
        self.file["buffers"].append({"byteLength": rows.nbytes,
                                     "uri": "data:;base64," + base64.b64encode(rows.tobytes()).decode()})
        self.file["bufferViews"].append({"buffer": index, "byteLength": rows.nbytes})
        self.file["accessors"].append({"bufferView": index, "componentType": {"f4": 5126, "u1": 5121}[kind],
                                       "count": len(rows), "type": f"VEC{rows.shape[1]}" if rows.ndim > 1
                                       else "SCALAR"})
        return index

    def animate(self, path, values, interpolation="LINEAR", node=0, times=(1, 3), name="wave"):
        sampler = {"input": self.numbers(times), "output": self.numbers(values), "interpolation": interpolation}
        channel = {"sampler": 0, "target": {"node": node, "path": path}}
        self.file["animations"].append({"name": name, "samplers": [sampler], "channels": [channel]})
        return self

    def stored(self, server):
        return server.upload(json.dumps(self.file).encode())


def expect_corners(server, model, times, corners, **more):
    """Gives the frames, each of which has the depths of the square with those corners."""
    request = {**SIZE, "camera": {"eye": [0.3, 0.2, 7]}}
    scene = {"objects": [{"model": model.stored(server), **more}]}
    got = arrays(server, {**request, "scene": scene, "time": times}, ["depth", "position", "flow"])
    for depth, each in zip(got["depth"], corners, strict=True):
        mesh = {"positions": np.array(each).tolist(), "triangles": [0, 1, 2, 0, 2, 3]}
        expected = arrays(server, {**request, "scene": {"objects": [{"mesh": mesh}]}}, ["depth"])["depth"]
        assert expected.any()
        assert_allclose(depth, expected, atol=2e-6)
    return got


def test_linear_and_step_keys_hold_at_both_ends(server):
    keys = [[0, 0, 0], [1, 0, -2]]
    for interpolation, shares in ("LINEAR", [0, 0.25, 1, 1]), ("STEP", [0, 0, 1, 1]):
        model = Gltf().animate("translation", keys, interpolation)
        expect_corners(server, model, [-5, 1.5, 3, 9],
                       [Gltf.CORNERS + share * np.array(keys[1]) for share in shares])


def test_a_rotation_turns_evenly_along_the_shorter_arc(server):
    model = Gltf().animate("rotation", [[0, 0, 0, 1], [0, -np.sin(1), 0, -np.cos(1)]])
    expect_corners(server, model, [1.5, 2.2],
                   [Gltf.CORNERS @ rotation((0, angle, 0)).T for angle in (0.5, 1.2)])


def test_a_spline_scales_its_tangents_by_the_time_between_keys(server):
    # The cubic 1 + s³ / 8, where s is the time since the first key, has the slopes 0 and 1.5 at its ends.
    keys = np.repeat([[9], [1], [0], [1.5], [2], [9]], 3, axis=1)
    model = Gltf().animate("scale", keys, "CUBICSPLINE")
    expect_corners(server, model, [1.7, 2.6], [Gltf.CORNERS * (1 + s**3 / 8) for s in (0.7, 1.6)])


def test_morphs_come_before_skins(server):
    model = Gltf()
    deltas = np.array([[0, 0, 1], [0, 0, 0], [0.5, 0, 0], [0, 0, 0]])
    model.primitive["targets"] = [{"POSITION": model.numbers(deltas)}]
    model.primitive["attributes"].update(JOINTS_0=model.numbers([[0, 1, 0, 0]] * 4, "u1"),
                                         WEIGHTS_0=model.numbers([[1, 0, 0, 0]] * 2 + [[0.25, 0.75, 0, 0]] * 2))
    model.file["nodes"] += [{}, {}]
    model.file["nodes"][1]["skin"] = 0
    model.file["skins"] = [{"joints": [2, 3]}]
    model.animate("weights", [0, 1], node=1).animate("scale", [[1, 1, 1], [1, 2, 1]], node=3)
    first, second = model.file["animations"]
    second["channels"][0]["sampler"] = 1
    model.file["animations"] = [{key: first[key] + second[key] for key in ("samplers", "channels")}]
    corners = [(Gltf.CORNERS + share * deltas) * ([[1, 1, 1]] * 2 + [[1, 1 + 0.75 * share, 1]] * 2)
               for share in (0, 0.5)]
    got = expect_corners(server, model, [0, 2], corners)

    hit = got["depth"][0] > 0
    x, y, _ = got["position"][0][hit].T.astype(float)
    weights = np.where(x > y, [1 - x, x - y, 1 + y, 0 * x], [1 - y, 0 * x, 1 + x, y - x]).T / 2
    later = weights @ corners[1] - [0.3, 0.2, 7]
    focal = 24 / np.tan(np.radians(20))
    pixels = later[:, :2] / -later[:, 2:] * [focal, -focal] + [31.5, 23.5]
    assert_allclose(got["flow"][0][hit], pixels - pixel_grid(64, 48)[hit], atol=1e-4)


def two_animations():
    return Gltf().animate("translation", [[0, 0, 0], [6, 0, 0]]).animate("scale", [[0.5] * 3, [2] * 3],
                                                                         name="grow")


@pytest.mark.parametrize("chosen", ["grow", 1])
def test_an_animation_is_chosen_by_name_or_index(server, chosen):
    expect_corners(server, two_animations(), [2], [Gltf.CORNERS * 1.25], animation=chosen)


def test_the_description_and_the_part_output_name_the_nodes(server):
    model = two_animations()
    model.file["nodes"].append({"mesh": 0, "translation": [3, 0, 0]})
    reply = server.get("/v1/assets/" + model.stored(server)).ok().json()
    assert reply["animations"] == [{"name": "wave", "duration": 3}, {"name": "grow", "duration": 3}]
    assert reply["parts"] == ["hand", "node 2"]
    got = arrays(server, {**SIZE, "scene": {"objects": [{"model": reply["id"]}]}}, ["part", "position"])
    x = got["position"][..., 0]
    assert_array_equal(got["part"], np.where(np.isnan(x), -1, x > 1.5))


def test_a_preview_plays_an_animation_and_frames_all_of_it(server):
    path = f"/v1/assets/{two_animations().stored(server)}/preview?width=64&height=48&view=front&animation=wave"
    frames = [each.getbbox()
              for each in ImageSequence.Iterator(Image.open(io.BytesIO(server.get(path + "&fps=2").ok().body)))]
    assert len(frames) == 6 and frames[0] == frames[2] and frames[0][0] == 3 and frames[5][2] == 61
    assert Image.open(io.BytesIO(server.get(path + "&time=1,2").ok().body)).n_frames == 2
    for still in "&time=2", "&format=png":
        assert not Image.open(io.BytesIO(server.get(path + still).ok().body)).is_animated


def test_a_damaged_animation_harms_only_those_who_play_it(server):
    model = Gltf().animate("translation", [[0, 0, 0], [1, 0, 0]], times=(3, 1)).stored(server)
    request = {**SIZE, "scene": {"objects": [{"model": model}]}}
    assert arrays(server, request, ["id"])["id"].any()
    reply = server.post("/v1/render", {**request, "time": 1})
    assert reply.status == 400 and b"/animations/0/samplers/0/input" in reply.body


@pytest.mark.parametrize("of_object, more, field, words", [
    ({}, {"poses": {"6": POSES.tolist()}}, "/poses/6", ["`6`"]),
    ({}, {"poses": {"1": POSES.tolist()}, "time": [0, 1]}, "/time", ["/poses/1", "3", "2"]),
    ({}, {"time": [0, 1], "frames": [{}]}, "/frames", ["/time"]),
    ({}, {"time": [0, 1], "turntable": 3}, "/turntable", ["/time"]),
    ({}, {"time": []}, "/time", ["empty"]),
    ({}, {"time": [0, 1], "format": "png"}, "/format", ["one frame"]),
    ({}, {"poses": {"1": POSES[0].tolist()}}, "/poses/1", ["one matrix"]),
    ({}, {"poses": {"1": POSES[0].T.ravel().tolist()}}, "/poses/1", ["transpose"]),
    ({"animation": "wvae"}, {}, "/scene/objects/0/animation", ["`wvae`", "`wave`"]),
    ({"animation": 2}, {}, "/scene/objects/0/animation", ["has 2"]),
    ({"joints": {"elbow": 1}}, {}, "/scene/objects/0/joints/elbow", ["`elbow`"]),
])
def test_an_error_names_what_is_wrong(server, of_object, more, field, words):
    scene = {"objects": [{"model": two_animations().stored(server), **of_object}]}
    reply = server.post("/v1/render", {**SIZE, "scene": scene, **more})
    assert reply.status == 422 and reply.json()["pointer"] == field
    assert all(word in reply.json()["detail"] for word in words), reply.body
