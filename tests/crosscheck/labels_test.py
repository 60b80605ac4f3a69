"""The labels of datasets, beside what NumPy makes of depth, ids and the request's own matrices."""
import numpy as np
import pytest
from arrays import arrays, moved, pixel_grid, pose
from numpy.testing import assert_allclose, assert_array_equal

WIDTH, HEIGHT = 150, 100
K = np.array([[140, 2, 70.25], [0, 130, 52.5], [0, 0, 1]])
CAMERA = {"projection": {"type": "intrinsics", "K": K.tolist()}}
PLACES = {9: pose((0.3, 0.5, 0), (0, 0, 6)), 4: pose((1, 0, 0.2), (1, 0.2, 4), 0.6),
          7: pose((0, 0, 0), (-3.2, 1, 6))}
SHAPES = {9: "box", 4: "torus", 7: "sphere"}
OBJECTS = [{"shape": SHAPES[each], "id": each, "transform": PLACES[each].tolist()} for each in PLACES]


def request(objects=OBJECTS, **more):
    return {"width": WIDTH, "height": HEIGHT, "camera": CAMERA, "scene": {"objects": objects}, **more}


def points_of(depth):
    return np.dstack([pixel_grid(WIDTH, HEIGHT), np.ones_like(depth)]) @ np.linalg.inv(K).T * depth[..., None]


def test_distance_is_the_length_of_the_ray(server):
    got = arrays(server, request(), ["depth", "distance"])
    assert np.count_nonzero(got["distance"]) > 2000
    assert_allclose(got["distance"], np.linalg.norm(points_of(got["depth"]), axis=-1), rtol=3e-7)


def test_an_oblique_ray_is_longer_than_its_depth(server):
    camera = {"eye": [0, 0, 5], "target": [0, 0, 0], "projection": {"type": "cavalier"}}
    got = arrays(server, {"scene": {"objects": [{"shape": "box"}]}, "camera": camera}, ["depth", "distance"])
    assert got["depth"].any()
    assert_allclose(got["distance"], got["depth"] * np.sqrt(2), rtol=3e-7)


def test_object_position_is_in_the_space_of_the_object_with_the_id(server):
    group = {"id": 4, "transform": PLACES[4].tolist(),
             "children": [{"shape": "torus", "translate": [0.5, 0, 0]}]}
    got = arrays(server, request([OBJECTS[0], group]), ["depth", "id", "object_position"])
    for each in 9, 4:
        hit = got["id"] == each
        assert hit.sum() > 200
        expected = moved(np.linalg.inv(PLACES[each]), points_of(got["depth"])[hit])
        assert_allclose(got["object_position"][hit], expected, atol=3e-6)
    assert np.isnan(got["object_position"][got["id"] == 0]).all()


def test_flow_follows_objects_and_camera_even_where_they_are_hidden_next(server):
    later = {9: pose((0.3, 0.9, 0), (0.2, 0, 6)), 4: pose((1, 0.4, 0), (0, 0, 9), 0.6), 7: PLACES[7]}
    camera_later = pose((0, 0.05, 0.1), (0.1, 0, 0.3))
    poses = {each: [PLACES[each].tolist(), later[each].tolist()] for each in (9, 4)}
    frames = [{"extrinsics": each.tolist()} for each in (np.eye(4), camera_later)]
    got = arrays(server, request(poses=poses, frames=frames), ["depth", "id", "flow"])
    for each in PLACES:
        hit = got["id"][0] == each
        assert hit.sum() > 200
        there = moved(camera_later @ later[each] @ np.linalg.inv(PLACES[each]),
                      points_of(got["depth"][0])[hit]) @ K.T
        assert_allclose(got["flow"][0][hit], there[:, :2] / there[:, 2:] - pixel_grid(WIDTH, HEIGHT)[hit],
                        atol=1e-4)
    assert_array_equal(got["flow"][1], np.where(got["id"][1, ..., None], 0, [np.nan, np.nan]))


def box_of(mask):
    y, x = np.nonzero(mask)
    return [x.min(), y.min(), np.ptp(x) + 1, np.ptp(y) + 1] if mask.any() else [-1] * 4


@pytest.mark.parametrize("more", [{}, {"viewport": [20, 10, 100, 120]}])
def test_amodal_masks_are_the_objects_alone_and_annotations_measure_them(server, more):
    objects = OBJECTS + [{"shape": "box", "id": 2, "visible": False},
                         {"shape": "cone", "id": 20, "translate": [0, 0, 20]},
                         {"shape": "box", "id": 4, "translate": [2, 1, 7], "scale": 0.3}]
    got = arrays(server, request(objects, **more), ["id", "amodal", "annotations"])
    ids = [2, 4, 7, 9, 20]
    alone = [arrays(server, request([each for each in objects if each["id"] == wanted], **more),
                    ["id"])["id"] != 0
             for wanted in ids]
    assert_array_equal(got["amodal"], alone)
    assert got["amodal"].dtype == np.uint8 and got["annotations"].dtype == np.int32
    expected = [[each, (got["id"] == each).sum(), mask.sum(), *box_of(got["id"] == each), *box_of(mask)]
                for each, mask in zip(ids, alone)]
    assert_array_equal(got["annotations"], expected)
    assert expected[4][1] == 0 < expected[4][2] and 0 < expected[3][1] < expected[3][2]
    assert_array_equal(arrays(server, request(objects, **more), ["annotations"])["annotations"], expected)


def test_a_scene_without_objects_has_no_rows(server):
    got = arrays(server, request([]), ["amodal", "annotations"])
    assert got["amodal"].shape == (0, HEIGHT, WIDTH) and got["annotations"].shape == (0, 11)


def test_they_need_one_camera_a_frame(server):
    reply = server.post("/v1/render", request(outputs="amodal", stereo={}))
    assert reply.status == 422 and b"`frames`" in reply.body
