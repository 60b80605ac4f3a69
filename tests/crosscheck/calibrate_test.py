"""Calibration from the projections of known cameras."""
from dataclasses import dataclass

import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose

SIZE = {"width": 1600, "height": 1200}
CENTER = np.array([799.5, 599.5])


@dataclass
class Photo:
    """A camera that sees the cube from 0 to 2 of a z-up world, about two thirds of the frame high."""
    k: np.ndarray
    rotation: np.ndarray
    t: np.ndarray

    @staticmethod
    def of(f, azimuth, elevation, roll=0, principal_point=CENTER):
        a, e = np.radians([azimuth, elevation])
        back = np.array([np.sin(a) * np.cos(e), -np.cos(a) * np.cos(e), np.sin(e)])
        right = np.array([np.cos(a), np.sin(a), 0])
        rotation = cv2.Rodrigues(np.radians([0, 0, roll]))[0] @ np.array([right, np.cross(right, back), -back])
        k = np.array([[f, 0, principal_point[0]], [0, f, principal_point[1]], [0, 0, 1]])
        return Photo(k, rotation, -rotation @ (1 + back * (1 + f / 350)))

    def project(self, points):
        points = np.array(points, float)
        rvec = cv2.Rodrigues(self.rotation)[0]
        pixels = cv2.projectPoints(points.reshape(-1, 3), rvec, self.t, self.k, None)[0]
        return pixels.reshape(*points.shape[:-1], 2)

    def edges(self, axis):
        return self.project([[np.roll([end, a, b], "xyz".index(axis)) for end in (0, 2)]
                             for a in (0, 2) for b in (0, 2)])

    def span(self, start, end, **more):
        return {"from": self.project([*start, 0]).tolist(), "to": self.project([*end, 0]).tolist(), **more}

    def request(self, axes, noise=lambda: 0, **more):
        return {**SIZE, "axes": {axis: {"lines": (self.edges(axis) + noise()).tolist()} for axis in axes},
                "origin": self.project([0, 0, 0]).tolist(), **more}


def random_photo(random, **fixed):
    azimuth = random.uniform(25, 65) + 90 * random.integers(4)
    return Photo.of(**{"f": random.uniform(1000, 2200), "azimuth": azimuth,
                       "elevation": random.uniform(15, 45), "roll": random.uniform(-10, 10), **fixed})


def calibrate(server, request):
    return server.post("/v1/calibrate", request).ok().json()


def assert_recovers(reply, photo):
    assert_allclose(reply["K"], photo.k, rtol=0, atol=1e-6)
    assert_allclose(reply["R"], photo.rotation, rtol=0, atol=1e-9)
    assert_allclose(reply["t"], photo.t, rtol=0, atol=1e-7)
    assert reply["rms"] < 1e-6


def known(photo):
    return {"lengths": [photo.span([0, 0], [2, 0], length=2), photo.span([1, 0.5], [1.3, 0.9], length=0.5)],
            "measure": [photo.span([0.2, 0.1], [1.4, 1.7])]}


@pytest.mark.parametrize("axes", ["xy", "xz", "yz", "xyz"])
def test_exact_marks_give_the_camera_back(server, axes):
    random = np.random.default_rng(1)
    for _ in range(50):
        photo = random_photo(random, roll=random.uniform(-180, 180), f=random.uniform(400, 6000),
                             elevation=random.uniform(25, 70) * random.choice([-1, 1]))
        reply = calibrate(server, photo.request(axes, **known(photo)))
        assert_recovers(reply, photo)
        assert reply["measurements"] == pytest.approx([2], abs=1e-7)
        assert reply["scale"] == pytest.approx([np.linalg.norm(photo.t)] * 2)
        columns = photo.k @ photo.rotation
        assert_allclose(reply["vanishing_points"], (columns[:2] / columns[2]).T, rtol=1e-7, atol=1e-5)
        on_plane = np.array(reply["homography"]) @ [*photo.project([1.5, 0.5, 0]), 1]
        assert_allclose(on_plane / on_plane[2], [1.5, 0.5, 1], atol=1e-7)


def test_the_principal_point_is_given_or_estimated(server):
    random = np.random.default_rng(2)
    for _ in range(30):
        point = CENTER + random.uniform(-300, 300, 2)
        photo = random_photo(random, principal_point=point)
        assert_recovers(calibrate(server, photo.request("xyz", principal_point="estimate", **known(photo))),
                        photo)
        assert_recovers(calibrate(server, photo.request("xz", principal_point=point.tolist(), **known(photo))),
                        photo)


def test_vanishing_points_stand_in_for_lines(server):
    random = np.random.default_rng(3)
    for i in range(30):
        photo = random_photo(random)
        request = photo.request("xyz", **known(photo))
        for axis, (x, y, w) in list(zip("xyz", (photo.k @ photo.rotation).T))[:1 + i % 3]:
            request["axes"][axis] = {"point": [x / w, y / w], "toward": bool(w > 0)}
        assert_recovers(calibrate(server, request), photo)


@pytest.mark.parametrize("axes, azimuth, more", [
    ("xy", 40, {}), ("xyz", 40, {}), ("xz", 40, {"focal_length": 1500}),
    *((axes, 0, {"focal_length": 1500}) for axes in ("xy", "xz", "xyz"))])
def test_one_and_two_point_views(server, axes, azimuth, more):
    photo = Photo.of(1500, azimuth, 0)
    reply = calibrate(server, photo.request(axes, **more, **known(photo)))
    assert_recovers(reply, photo)
    assert [point is None for point in reply["vanishing_points"]] == [azimuth == 0, False, True]
    assert reply["warnings"] == []


@pytest.mark.parametrize("view, axes, fixed", [("two-point", "xy", {"elevation": 0}),
                                               ("two-point", "xyz", {"elevation": 0}),
                                               ("three-point", "xy", {}), ("three-point", "xyz", {})])
def test_half_a_pixel_of_noise(server, capsys, view, axes, fixed):
    random = np.random.default_rng(4)
    errors = []
    for _ in range(300):
        photo = random_photo(random, **fixed)
        reply = calibrate(server, photo.request(axes, lambda: random.normal(0, 0.5, (4, 2, 2))))
        turn = np.linalg.norm(cv2.Rodrigues(np.array(reply["R"]) @ photo.rotation.T)[0])
        errors.append([100 * abs(reply["K"][0][0] / photo.k[0, 0] - 1), np.degrees(turn), reply["rms"]])
        assert reply["warnings"] == []
    f, rotation, rms = np.median(errors, axis=0)
    with capsys.disabled():
        print(f"{view} view, axes {axes}: median error of f {f:.2f}%, of the rotation {rotation:.3f} degrees")
    assert f < 1 and rotation < 0.3 and 0.15 < rms < 0.5


def test_lengths_that_disagree_give_two_scales(server):
    photo = Photo.of(1500, 30, 30)
    lengths = [photo.span([0, 0], [2, 0], length=2), photo.span([0, 0], [0, 2], length=3)]
    reply = calibrate(server, photo.request("xy", lengths=lengths, measure=[photo.span([0, 0], [1.5, 4 / 3])]))
    distance = np.linalg.norm(photo.t)
    assert reply["scale"] == pytest.approx([distance, 1.5 * distance])
    assert reply["measurements"] == pytest.approx([2.5])
    assert distance < np.linalg.norm(reply["t"]) < 1.5 * distance
    assert "disagree" in reply["warnings"][0]
    alike = calibrate(server, photo.request("xy", lengths=[lengths[0], photo.span([0, 1], [1, 1], length=1)]))
    assert alike["scale"] == pytest.approx([distance, distance]) and alike["warnings"] == []


def test_marks_that_barely_fix_a_camera_get_it_with_a_warning(server):
    photo = Photo.of(1500, 0.2, 0)
    reply = server.post("/v1/calibrate", photo.request("xy")).ok()
    assert reply.json()["K"][0][0] == pytest.approx(1500)
    assert "nearly parallel" in reply.json()["warnings"][0]
    assert "nearly parallel" in reply.headers["Frusta-Warning"]
    request = Photo.of(1500, 30, 1).request("xyz", principal_point="estimate")
    assert any("principal point" in warning for warning in calibrate(server, request)["warnings"])
    request = Photo.of(1500, 30, 30).request("xyz")
    request["axes"]["x"]["lines"][0].reverse()
    assert "majority" in calibrate(server, request)["warnings"][0]
    request["axes"]["y"]["lines"][0][0][1] += 60
    assert "fits" in calibrate(server, request)["warnings"][0]


@pytest.mark.parametrize("axes", ["xy", "xz", "xyz"])
def test_a_noisy_one_point_view_always_asks_for_the_focal_length(server, axes):
    random = np.random.default_rng(5)
    for _ in range(100):
        request = Photo.of(1500, 0, 0).request(axes, lambda: random.normal(0, 0.5, (4, 2, 2)))
        reply = server.post("/v1/calibrate", request).json()
        assert "focal_length" in (reply.get("detail") or "".join(reply["warnings"])), reply


def test_a_model_stands_where_the_first_picture_had_it(server):
    frame = {"width": 400, "height": 300, "background": "white"}
    scene = {"objects": [{"shape": "box", "translate": [1, 1, 1]},
                         {"shape": "grid", "scale": 4, "rotate": [90, 0, 0]}]}
    camera = {"eye": [6.1, -4.3, 4.2], "target": [0.8, 1.1, 0.6], "up": [0.1, 0, 1],
              "projection": {"fov_y": 45}}

    def seen(*points):
        reply = server.post("/v1/trace", {**frame, "camera": camera, "points": points}).ok().json()
        return [point["image"] for point in reply["points"]]

    def picture(through):
        reply = server.post("/v1/render", {**frame, "scene": scene, "camera": through, "format": "raw"})
        return np.frombuffer(reply.ok().body, np.uint8).astype(int)

    origin, corner = seen([0, 0, 0], [2, 0, 0])
    axes = {axis: {"lines": [seen(*(np.roll([end, a, 2], i).tolist() for end in (0, 2))) for a in (0, 2)]}
            for i, axis in enumerate("xyz")}
    found = calibrate(server, {"width": 400, "height": 300, "axes": axes, "origin": origin,
                               "lengths": [{"from": origin, "to": corner, "length": 2}]})
    first = picture(camera)
    assert (first < 250).mean() > 0.1
    assert (abs(picture(found["camera"]) - first) > 1).mean() < 1e-4
