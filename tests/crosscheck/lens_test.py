"""Lenses beside OpenCV's projections, and beside a ray caster in NumPy."""
import functools
import re

import cv2
import numpy as np
import pytest
from arrays import arrays, moved, pixel_grid, pose
from numpy.testing import assert_allclose, assert_array_equal

WIDTH, HEIGHT = 200, 150
LENSES = {
    "barrel": (160, {"distortion": [-0.3, 0.1, 0.002, -0.003, -0.01]}),
    "pincushion": (200, {"distortion": [0.25, 0.05, 0, 0.01]}),
    "rational and prism": (110, {"distortion": [0.5, -0.1, 0.001, 0.002, 0.01, 0.8, 0.02, 0.01, 0.003, -0.001,
                                                0.002, 0.001]}),
    "folding": (120, {"distortion": [-0.25, 0, 0.004, 0.002]}),
    "narrow fisheye": (150, {"fisheye": [-0.02, 0.01, 0, 0]}),
    "wide fisheye": (62, {"fisheye": [-0.01, 0.004, -0.001, 0.0001]}),
    "folding fisheye": (55, {"fisheye": [-0.08, 0, 0, 0]}),
    "whole sphere": (28, {"fisheye": [0, 0, 0, 0]}),
}
every_lens = pytest.mark.parametrize("lens", LENSES)


def matrix_of(lens):
    return np.array([[LENSES[lens][0], 0, 97.3], [0, LENSES[lens][0] * 1.02, 76.1], [0, 0, 1]])


def by_formula(lens, points):
    K, model = matrix_of(lens), LENSES[lens][1]
    if "fisheye" in model:
        aside = np.hypot(points[:, 0], points[:, 1])
        angle = np.arctan2(aside, points[:, 2])
        plane = points[:, :2] * (angle * np.polyval([*model["fisheye"][::-1], 1], angle**2) / aside)[:, None]
    else:
        k1, k2, p1, p2, k3, k4, k5, k6, s1, s2, s3, s4 = (model["distortion"] + [0] * 8)[:12]
        x, y = points[:, :2].T / points[:, 2]
        q = x * x + y * y
        gain = np.polyval([k3, k2, k1, 1], q) / np.polyval([k6, k5, k4, 1], q)
        plane = np.c_[x * gain + 2 * p1 * x * y + p2 * (q + 2 * x * x) + q * (s1 + q * s2),
                      y * gain + 2 * p2 * x * y + p1 * (q + 2 * y * y) + q * (s3 + q * s4)]
    return plane * K.diagonal()[:2] + K[:2, 2]


def project(lens, points):
    """By OpenCV as far as it goes, which is short of 90 degrees."""
    (kind, coefficients), = LENSES[lens][1].items()
    pixels = by_formula(lens, points)
    ahead = points[:, 2] > 0.01 * np.linalg.norm(points, axis=1)
    module = cv2.fisheye if kind == "fisheye" else cv2
    theirs, _ = module.projectPoints(points[None, ahead], np.zeros(3), np.zeros(3), matrix_of(lens),
                                     np.array(coefficients, float))
    pixels[ahead] = theirs.reshape(-1, 2)
    return pixels


@functools.cache
def true_rays(lens):
    """Walks each pixel's ray out from the axis, without crossing a fold. NaN for a pixel that has none."""
    K, fisheye = matrix_of(lens), "fisheye" in LENSES[lens][1]
    goal = pixel_grid(WIDTH, HEIGHT).reshape(-1, 2)

    def rays_of(at):
        angle = np.linalg.norm(at, axis=1, keepdims=True)
        return np.c_[at * np.sin(angle) / angle, np.cos(angle)] if fisheye else np.c_[at, np.ones(len(at))]

    at = (goal - K[:2, 2]) / K.diagonal()[:2] / 4
    for _ in range(12):
        here = by_formula(lens, rays_of(at))
        slopes = np.stack([by_formula(lens, rays_of(at + step)) - here for step in np.eye(2) * 1e-7],
                          axis=-1) / 1e-7
        move = np.linalg.solve(slopes, (goal - here)[..., None])[..., 0]
        after = at + np.clip(move, -0.8, 0.8)
        stays = (np.linalg.det(slopes) <= 0) | (np.linalg.norm(after, axis=1) > np.pi)
        at = np.where(stays[:, None], at * 0.999, after)
    found = np.linalg.norm(project(lens, rays_of(at)) - goal, axis=1) < 1e-3
    return np.where(found[:, None], rays_of(at), np.nan)


def scattered_triangles():
    """Large and small ones all around the eye, within a closed room."""
    random = np.random.default_rng(1)
    centers = random.normal(size=(150, 1, 3)) + [0, 0, 0.8]
    centers *= random.uniform(3, 6, (150, 1, 1)) / np.linalg.norm(centers, axis=-1, keepdims=True)
    room = 30 * np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) + [0.3, 0.2, 0.1]
    return np.concatenate([centers + random.normal(size=(150, 3, 3)) * random.choice([0.05, 0.2, 1],
                                                                                     (150, 1, 1)),
                           room[[[0, 1, 2], [0, 1, 3], [0, 2, 3], [1, 2, 3]]]])


TRIANGLES = scattered_triangles()


def cast(rays):
    nearest, which = np.full(len(rays), np.inf), np.full(len(rays), -1)
    for index, (a, b, c) in enumerate(TRIANGLES):
        weights = rays @ np.linalg.inv([a, b, c])
        with np.errstate(invalid="ignore"):
            along = np.where((weights >= 0).all(axis=1), 1 / weights.sum(axis=1), np.inf)
        which[along < nearest] = index
        nearest = np.minimum(along, nearest)
    return which


def object_of(triangles):
    return {"mesh": {"positions": triangles.reshape(-1, 3).tolist(),
                     "triangles": list(range(3 * len(triangles)))}}


def request(lens, objects=(object_of(TRIANGLES),), **more):
    projection = {"type": "intrinsics", "K": matrix_of(lens).tolist(), **LENSES[lens][1]}
    return {"width": WIDTH, "height": HEIGHT, "camera": {"projection": projection},
            "scene": {"objects": objects}, **more}


@every_lens
def test_each_pixel_shows_its_true_ray(server, lens):
    got = arrays(server, request(lens), ["primitive", "position", "depth", "distance"])
    expected = cast(true_rays(lens)).reshape(HEIGHT, WIDTH)
    assert len(np.unique(expected)) > 15
    assert (got["primitive"] != expected).mean() < 0.0005
    hit = got["primitive"] >= 0
    points = got["position"][hit].astype(float)
    steady = points[:, 2] > -0.9999 * np.linalg.norm(points,
                                                     axis=1)  # straight behind is a whole circle of pixels
    assert_allclose(project(lens, points)[steady], pixel_grid(WIDTH, HEIGHT)[hit][steady], atol=0.01)
    assert_allclose(got["depth"][hit], points[:, 2], atol=1e-5)
    assert_allclose(got["distance"][hit], np.linalg.norm(points, axis=1), rtol=1e-6)
    assert blind_pixels(server, request(lens)) == (~hit).sum()


def blind_pixels(server, asked):
    warnings = server.post("/v1/render", {**asked, "outputs": "id"}).ok().headers.get_all("Frusta-Warning", [])
    counted = re.search(r"(\d+) pixels are misses", " ".join(warnings))
    return int(counted[1]) if counted else 0


def test_a_fine_ball_around_the_eye_has_no_holes_under_any_lens(server):
    turn, rise = np.meshgrid(np.arange(240) * np.pi / 120, np.linspace(-np.pi / 2, np.pi / 2, 121))
    positions = np.dstack([np.cos(turn) * np.cos(rise), np.sin(rise), np.sin(turn) * np.cos(rise)]).round(7)
    a = np.arange(120 * 240).reshape(120, 240)
    b = np.roll(a, 1, axis=1)
    text = "".join(f"v {x} {y} {z}\n" for x, y, z in positions.reshape(-1, 3) + 0.0)
    text += "".join(f"f {i} {j} {j + 240} {i + 240}\n" for i, j in zip(a.ravel() + 1, b.ravel() + 1))
    ball = server.upload(text.encode())
    random = np.random.default_rng(2)
    for trial in range(16):
        fisheye = trial % 2
        model = ({"fisheye": list(random.normal(size=4) * [0.05, 0.01, 0.002, 0.0002])} if fisheye else
                 {"distortion": list(random.normal(size=8) * [0.3, 0.1, 0.005, 0.005, 0.03, 0.2, 0.02, 0.002])})
        focal = random.uniform(35, 200) if fisheye else random.uniform(70, 400)
        projection = {"type": "intrinsics", "fx": focal, "fy": focal * random.uniform(0.8, 1.2),
                      "cx": random.uniform(110, 190), "cy": random.uniform(70, 130), **model}
        asked = {"width": 300, "height": 200, "camera": {"projection": projection},
                 "scene": {"objects": [{"model": ball, "rotate": list(random.uniform(0, 360, 3))}]}}
        holes = (arrays(server, asked, ["id"])["id"] == 0).sum()
        assert holes == blind_pixels(server, asked), projection


@pytest.mark.parametrize("lens", ["barrel", "wide fisheye"])
def test_flow_and_the_trace_go_through_the_lens(server, lens):
    later = pose((0.01, 0.03, 0.02), (0.1, 0, 0.05))
    got = arrays(server, request(lens, poses={"1": [np.eye(4).tolist(), later.tolist()]}), ["position", "flow"])
    points, pixels = got["position"][0].reshape(-1, 3).astype(float), pixel_grid(WIDTH, HEIGHT).reshape(-1, 2)
    assert_allclose(got["flow"][0].reshape(-1, 2), project(lens, moved(later, points)) - pixels, atol=0.01)
    points, pixels = points[::997], pixels[::997]
    trace = server.post("/v1/trace", request(lens, points=points.tolist(), pixels=pixels.tolist())).ok().json()
    assert_allclose([each["image"] for each in trace["points"]], project(lens, points), atol=1e-9)
    assert_array_equal([each["pixel"] for each in trace["points"]], pixels)
    assert_allclose(project(lens, np.array([each["direction"] for each in trace["pixels"]])), pixels, atol=0.01)


@pytest.mark.parametrize("lens", ["barrel", "wide fisheye"])
def test_colour_is_antialiased_as_a_picture_of_four_times_the_size_says(server, lens):
    scene = [object_of(TRIANGLES[:150])]
    large = request(lens, scene, width=4 * WIDTH, height=4 * HEIGHT)
    large["camera"]["projection"]["K"] = (np.array([[4, 0, 1.5], [0, 4, 1.5],
                                                    [0, 0, 1]]) @ matrix_of(lens)).tolist()
    coverage = (arrays(server, large, ["id"])["id"] > 0).reshape(HEIGHT, 4, WIDTH, 4).mean(axis=(1, 3))
    alpha = arrays(server, request(lens, scene, antialias=16), ["color"])["color"][..., 3] / 255
    edges = (coverage > 0) & (coverage < 1)
    assert edges.sum() > 500 and np.abs(alpha - coverage)[edges].mean() < 0.05
    assert np.abs(alpha - coverage).max() < 0.4
    got = arrays(server, request(lens, scene, antialias=1), ["color", "id", "amodal"])
    assert_array_equal(got["color"][..., 3] > 0, got["id"])
    assert_array_equal(got["amodal"][0], got["id"])


@pytest.mark.parametrize("lens", ["barrel", "wide fisheye"])
def test_points_land_on_their_pixels_and_lines_bend(server, lens):
    ends = np.array([[-9, 1.2, 3], [9, 1.4, 3.2]])
    along = ends[0] + np.linspace(0, 1, 4001)[:, None] * (ends[1] - ends[0])
    along = along[np.abs(along[:, 0]) < (3 if lens == "barrel" else 9)]
    curve = project(lens, along)
    expected = np.zeros((HEIGHT, WIDTH), bool)
    x, y = np.rint(curve[(curve[:, 0] > -0.5) & (curve[:, 0] < WIDTH - 0.5)]).astype(int).T
    expected[y, x] = True
    cloud = {"positions": along.tolist(), "points": list(range(len(along)))}
    assert (arrays(server, request(lens, [{"mesh": cloud}]), ["id"])["id"] != expected).sum() <= 1
    line = arrays(server, request(lens, [{"mesh": {"positions": ends.tolist(), "lines": [0, 1]}}]),
                  ["id"])["id"]
    assert line.any(axis=0)[x.min() + 1:x.max()].all()
    assert np.linalg.norm(np.argwhere(line)[:, None, ::-1] - curve, axis=-1).min(axis=1).max() < 0.75


@pytest.mark.parametrize("model, words",
                         [({"distortion": [0.1] * 6}, "4, 5, 8 or 12"), ({"fisheye": [0] * 5}, "the 4"),
                          ({"distortion": [0.1] * 14}, "tilted"),
                          ({"distortion": [0] * 4, "fisheye": [0] * 4}, "`fisheye`")])
def test_an_error_says_which_coefficients_are_wanted(server, model, words):
    camera = {"projection": {"type": "intrinsics", "K": matrix_of("barrel").tolist(), **model}}
    reply = server.post("/v1/render", {"camera": camera})
    assert reply.status == 422 and words in reply.json()["detail"]


@pytest.mark.parametrize("look", ["studio", "traced"])
@pytest.mark.parametrize("lens", ["folding", "wide fisheye"])
def test_the_looks_see_the_sky_along_each_pixel_s_ray(server, lens, look):
    """The sky is white above the horizon and black below, and up is to the camera's right."""
    sky = cv2.imencode(".png", np.repeat([[255] * 128, [0] * 128], 32, axis=0).astype(np.uint8))[1].tobytes()
    card = {"shape": "box", "translate": [1, 1, 3], "scale": 0.5,
            "material": {"color": "red", "shading": "unlit"}}
    asked = request(lens, [card], look=look, tone_mapping="none", antialias=1)
    asked["scene"].update(environment={"image": server.upload(sky), "visible": True}, up=[1, 0, 0])
    got = arrays(server, asked, ["color", "id"])
    rays = true_rays(lens).reshape(HEIGHT, WIDTH, 3)
    height = rays[..., 0] / np.linalg.norm(rays, axis=-1)
    for where, color in [(got["id"] > 0, [255, 0, 0, 255]), ((height > 0.1) & (got["id"] == 0), [255] * 4),
                         (height < -0.1, [0, 0, 0, 255])]:
        assert where.sum() > 200
        assert (np.abs(got["color"][where] - np.array(color)).max(axis=1) > 1).mean() < 0.001
    assert ((got["color"][..., 3] == 0) != np.isnan(height)).mean() < 0.0005
