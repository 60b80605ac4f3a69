"""The trace beside OpenCV and the renderer, and seeded properties over every kind of camera."""
import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose

SIZE = {"width": 160, "height": 120}
BOUNDS = {"left": -0.4, "right": 0.9, "bottom": -0.6, "top": 0.3}
DEPTHS = {"near": 1, "far": 9}
PROJECTIONS = {
    "perspective": {"fov_y": 50, **DEPTHS},
    "frustum": {**BOUNDS, **DEPTHS},
    "orthographic": {"height": 4, **DEPTHS},
    "oblique": {"height": 4, "angle": 120, "ratio": 0.7, **DEPTHS},
    "intrinsics": {"fx": 150, "fy": 130, "cx": 60.2, "cy": 70.7, "skew": 12, **DEPTHS},
    "window": {"u_min": -1, "u_max": 2, "v_min": -1, "v_max": 1, "focal_length": 3, "front": 2, "back": -6},
    "matrix": {"matrix": [[3, 0.4, 0.2, 0.5], [-0.3, 4, 0, 0], [0.1, 0, -2.5, -4.5], [0, 0.1, -2, 0.2]]},
}


def trace(server, camera, **fields):
    fields = {name: np.asarray(value).tolist() for name, value in fields.items()}
    return server.post("/v1/trace", {**SIZE, "camera": camera, **fields}).ok().json()


def column(items, name):
    return np.array([item[name] for item in items], float)


def unit(vector):
    return vector / np.linalg.norm(vector, axis=-1, keepdims=True)


@pytest.fixture(params=PROJECTIONS)
def case(request):
    """A random camera of each projection that looks at the origin, and the generator that made it."""
    random = np.random.default_rng(list(PROJECTIONS).index(request.param))
    return random, {"eye": (5 * unit(random.normal(size=3))).tolist(), "target": [0, 0, 0],
                    "moves": [{"roll": random.uniform(-180, 180)}],
                    "projection": {"type": request.param, **PROJECTIONS[request.param]}}


def test_agrees_with_project_points(server):
    random = np.random.default_rng(1)
    for i in range(200):
        rvec, t = random.normal(size=3), random.uniform(-50, 50, 3)
        rotation = cv2.Rodrigues(rvec)[0]
        k = np.array([[random.uniform(100, 4000), 0, random.uniform(-50, 200)],
                      [0, random.uniform(100, 4000), random.uniform(-50, 200)], [0, 0, 1]])
        points = (random.uniform([-5, -5, 0.5], [5, 5, 40], (20, 3)) - t) @ rotation
        turn = {"R": rotation.tolist()} if i % 2 else {"rvec": rvec.tolist()}
        reply = trace(server, {"extrinsics": {**turn, "t": t.tolist()},
                               "projection": {"type": "intrinsics", "K": k.tolist()}}, points=points)
        expected = cv2.projectPoints(points, rvec, t, k, None)[0][:, 0]
        assert_allclose(column(reply["points"], "image"), expected, rtol=0, atol=1e-6)


def conventions(random):
    """One random camera, written as several poses and several projections."""
    eye, target, up = random.uniform(-9, 9, (3, 3))
    n = unit(eye - target)
    u = unit(np.cross(up, n))
    v = np.cross(n, u)
    axes = np.array([u, v, n])
    rotation = np.diag([1, -1, -1]) @ axes
    heading, pitch, roll = np.degrees([np.arctan2(n[0], n[2]), np.arcsin(-n[1]), np.arctan2(u[1], v[1])])
    near, far, f = 0.5, 40, 2
    left, bottom = random.uniform(-0.5, -0.1, 2)
    right, top = random.uniform(0.1, 0.5, 2)
    fx, fy = SIZE["width"] * near / (right - left), SIZE["height"] * near / (top - bottom)
    window = {"type": "window", "focal_length": f, "front": f - near, "back": f - far,
              **dict(zip(["u_min", "u_max", "v_min", "v_max"],
                         np.array([left, right, bottom, top]) * f / near))}
    poses = [
        {"eye": eye.tolist(), "target": target.tolist(), "up": up.tolist()},
        {"eye": eye.tolist(), "heading": heading, "pitch": pitch, "roll": roll},
        {"eye": [0, 0, 0], "moves": [{"slide": eye.tolist()}, {"yaw": heading}, {"pitch": pitch},
                                     {"roll": roll}]},
        {"orbit": {"azimuth": heading, "elevation": -pitch, "target": target.tolist(),
                   "distance": np.linalg.norm(eye - target)}, "moves": [{"roll": roll}]},
        {"extrinsics": {"R": rotation.tolist(), "t": (-rotation @ eye).tolist()}},
        {"view_matrix": np.vstack([np.column_stack([axes, -axes @ eye]), [0, 0, 0, 1]]).tolist()},
    ]
    projections = [
        {"type": "frustum", "left": left, "right": right, "bottom": bottom, "top": top, "near": near,
         "far": far},
        {"type": "intrinsics", "fx": fx, "fy": fy, "cx": -left * fx / near - 0.5, "cy": top * fy / near - 0.5,
         "near": near, "far": far},
        window,
        {"type": "matrix", "matrix": [[2 * near / (right - left), 0, (right + left) / (right - left), 0],
                                      [0, 2 * near / (top - bottom), (top + bottom) / (top - bottom), 0],
                                      [0, 0, -(far + near) / (far - near), -2 * far * near / (far - near)],
                                      [0, 0, -1, 0]]},
    ]
    return [{**pose, "projection": projection} for pose in poses for projection in projections] + [
        {"vrp": (eye - f * n).tolist(), "vpn": (3 * n).tolist(), "vup": up.tolist(), "projection": window}]


@pytest.mark.parametrize("seed", range(10))
def test_every_convention_traces_alike(server, seed):
    random = np.random.default_rng(seed)
    points = random.uniform(-9, 9, (8, 3))
    first, *others = (trace(server, camera, points=points) for camera in conventions(random))
    told = first["camera"]
    lens = {"type": "intrinsics", "K": told["K"], "near": told["near"], "far": told["far"]}
    for names in ["eye", "heading", "pitch", "roll"], ["R", "t"]:
        pose = {name: told[name] for name in names}
        pose = {"extrinsics": pose} if "R" in pose else pose
        others.append(trace(server, {**pose, "projection": lens}, points=points))
    for other in others:
        for name in "camera", "canonical", "clip", "ndc", "image", "pseudodepth":
            assert_allclose(column(other["points"], name), column(first["points"], name), rtol=1e-8, atol=1e-8)
        for name in told.keys() - {"canonical_focal_length"}:
            assert_allclose(other["camera"][name], told[name], rtol=1e-8, atol=1e-8, err_msg=name)


@pytest.mark.parametrize("raster", ["standard", "classic"])
def test_a_point_is_drawn_at_its_traced_pixel(server, case, raster):
    random, camera = case
    points = random.uniform(-2.5, 2.5, (300, 3))
    frame = {"viewport": [-20, 10, 150, 130], "raster": raster}
    # The renderer's floats may differ within a hair of a pixel's border, but not right on it, as the target is.
    places = column(trace(server, camera, points=points, **frame)["points"], "image")
    points = np.vstack([points[(abs(places % 1 - 0.5) > 1e-3).all(axis=1)], [0, 0, 0]])
    traced = trace(server, camera, points=points, **frame)["points"]
    reply = server.post("/v1/render", {**SIZE, **frame, "camera": camera, "outputs": ["primitive"],
                                       "format": "raw",
                                       "scene": {"objects": [{"mesh": {"positions": points.tolist()}}]}})
    drawn = np.frombuffer(reply.ok().body, np.int32)
    nearest_last = sorted((p["pseudodepth"], p["index"], i) for i, p in enumerate(traced) if p["inside"])[::-1]
    expected = {index: i for _, index, i in nearest_last}
    assert len(expected) > 50
    assert {index: drawn[index] for index in np.flatnonzero(drawn >= 0)} == expected


@pytest.mark.parametrize("raster", ["standard", "classic"])
def test_a_ray_traces_back_to_its_pixel(server, case, raster):
    random, camera = case
    frame = {"viewport": [10, -5, 140, 100], "raster": raster}
    pixels = random.uniform(-50, 200, (50, 2))
    rays = trace(server, camera, pixels=pixels, **frame)["pixels"]
    assert_allclose(np.linalg.norm(column(rays, "direction"), axis=1), 1)
    points = column(rays, "origin") + column(rays, "direction") * random.uniform(0.5, 20, (50, 1))
    traced = trace(server, camera, points=points, **frame)["points"]
    assert_allclose(column(traced, "image"), pixels, atol=1e-8)
    assert (column(traced, "clip")[:, 3] > 0).all()


def heights(planes, points):
    """How far each point is inside the nearest plane."""
    return (np.column_stack([points, np.ones(len(points))]) @ np.array(planes).T).min(axis=1)


def test_a_clipped_line_is_all_of_it_that_is_inside(server, case):
    random, camera = case
    lines = random.uniform(-7, 7, (200, 2, 3))
    reply = trace(server, camera, lines=lines)
    along = np.linspace(0, 1, 101)
    assert 20 < sum(line["visible"] for line in reply["lines"]) < 180
    for (a, b), line in zip(lines, reply["lines"]):
        inside = heights(reply["camera"]["planes"], a + np.outer(along, b - a)) >= 0
        if not line["visible"]:
            assert not inside.any()
            continue
        assert (inside == ((along >= line["t_in"]) & (along <= line["t_out"]))).all()
        assert_allclose(column(line["points"], "world"), a + np.outer([line["t_in"], line["t_out"]], b - a))
        assert all(end["inside"] for end in line["points"])
        assert heights(reply["camera"]["planes"], column(line["points"], "world")).min() > -1e-12


def test_a_clipped_triangle_is_all_of_it_that_is_inside(server, case):
    random, camera = case
    triangles = random.uniform(-7, 7, (100, 3, 3))
    reply = trace(server, camera, polygons=triangles)
    samples = random.dirichlet([1, 1, 1], 5000)
    assert sum(len(polygon["points"]) > 3 for polygon in reply["polygons"]) > 20
    for corners, polygon in zip(triangles, reply["polygons"]):
        share = 0
        if polygon["points"]:
            world = column(polygon["points"], "world")
            weights = world @ np.linalg.inv(corners)
            assert weights.min() > -1e-9 and np.allclose(weights.sum(axis=1), 1)
            assert heights(reply["camera"]["planes"], world).min() > -1e-12
            share = np.cross(weights[:, :2], np.roll(weights[:, :2], -1, axis=0)).sum()
        assert share == pytest.approx((heights(reply["camera"]["planes"], samples @ corners) >= 0).mean(),
                                      abs=0.03)
