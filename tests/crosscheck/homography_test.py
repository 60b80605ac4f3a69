"""Homographies and warps beside OpenCV's."""
import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose

WIDTH, HEIGHT = 301, 203
CORNERS = np.float32([[0, 0], [WIDTH, 0], [WIDTH, HEIGHT], [0, HEIGHT]]) - 0.5


def mapped(matrix, points):
    return cv2.perspectiveTransform(np.array(points, float)[None], np.array(matrix, float))[0]


def rms(matrix, source, target):
    return np.sqrt(((mapped(matrix, source) - target) ** 2).sum(axis=1).mean())


def random_map(random, shrink=1):
    """From a random part of the picture to the whole."""
    middle = CORNERS.mean(axis=0)
    part = middle + (CORNERS - middle) * shrink + random.uniform(-20, 20, (4, 2))
    return cv2.getPerspectiveTransform(np.float32(part), CORNERS)


def fit(server, source, target, **more):
    return server.post("/v1/homography", {"from": source.tolist(), "to": target.tolist(), **more}).ok().json()


@pytest.mark.parametrize("offset", [0, 1e6])
def test_exact_pairs_give_the_map_back(server, offset):
    random = np.random.default_rng(1)
    for count in [4, 4, 4, 5, 50]:
        matrix = random_map(random)
        source, others = random.uniform(0, 200, (count, 2)), random.uniform(0, 200, (5, 2))
        reply = fit(server, source + offset, mapped(matrix, source), points=(others + offset).tolist())
        assert reply["rms"] < 1e-7 and reply["matrix"][2][2] == 1
        assert_allclose(reply["points"], mapped(matrix, others), atol=1e-5)
        assert_allclose(mapped(reply["inverse"], reply["points"]) - offset, others, atol=1e-5)


def test_fits_noisy_pairs_as_well_as_find_homography(server):
    random = np.random.default_rng(2)
    for _ in range(200):
        source = random.uniform(0, 200, (random.integers(5, 60), 2))
        target = mapped(random_map(random), source) + random.normal(0, random.uniform(0.1, 3), source.shape)
        reply = fit(server, source, target)
        assert reply["rms"] == pytest.approx(rms(reply["matrix"], source, target))
        assert reply["rms"] <= rms(cv2.findHomography(source, target)[0], source, target) * (1 + 1e-9)


@pytest.mark.parametrize("count", [3, 40])
def test_an_affine_map_is_the_least_squares_one(server, count):
    source, target = np.random.default_rng(3).uniform(0, 200, (2, count, 2))
    rows = np.linalg.lstsq(np.column_stack([source, np.ones(count)]), target, rcond=None)[0].T
    assert_allclose(fit(server, source, target, model="affine")["matrix"], [*rows, [0, 0, 1]], atol=1e-9)


def warp(server, image, **fields):
    asset = server.upload(cv2.imencode(".png", image[..., ::-1])[1].tobytes())
    fields = {name: np.asarray(value).tolist() for name, value in fields.items()}
    reply = server.post("/v1/warp", {"image": asset, "format": "raw", **fields}).ok()
    shape = [int(side) for side in reply.headers["Frusta-Shape"].split(",")]
    return np.frombuffer(reply.body, np.uint8).reshape(shape)


def smooth_image():
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    return np.uint8(128 + 120 * np.dstack([np.sin(x / 9) * np.cos(y / 13), np.sin((x + y) / 17),
                                           np.cos(y / 7)]))


def test_matches_warp_perspective(server):
    random = np.random.default_rng(4)
    image = smooth_image()
    for i in range(12):
        turn = np.vstack([cv2.getRotationMatrix2D((150, 100), 30 * i, 1), [0, 0, 1]])
        matrix = turn @ random_map(random, 0.6)
        covered = cv2.warpPerspective(np.full_like(image, 255), matrix, (WIDTH, HEIGHT))
        inner = cv2.erode(covered, np.ones((7, 7))) == 255
        difference = cv2.absdiff(warp(server, image, matrix=matrix)[..., :3].copy(),
                                 cv2.warpPerspective(image, matrix, (WIDTH, HEIGHT)))
        assert inner.mean() > 0.8 and difference[inner].max() <= 2
        nearest = cv2.warpPerspective(image, matrix, (WIDTH, HEIGHT), flags=cv2.INTER_NEAREST)
        assert (warp(server, image, matrix=matrix, filter="nearest")[..., :3] != nearest).mean() < 1e-3


def test_every_form_of_a_map_gives_the_same_picture(server):
    image = smooth_image()
    matrix = random_map(np.random.default_rng(5), 0.7)
    quad = mapped(np.linalg.inv(matrix), CORNERS)
    plane = cv2.getPerspectiveTransform(np.float32(quad), np.float32([[-1, 7], [3, 7], [3, 2], [-1, 2]]))
    expected = warp(server, image, matrix=matrix)
    for form in [{"matrix": -3 * matrix}, {"from": quad, "to": CORNERS}, {"quad": quad},
                 {"homography": plane, "plane_window": [-1, 2, 3, 7]}]:
        assert cv2.absdiff(warp(server, image, **form), expected).max() <= 1


@pytest.mark.parametrize("factor", [2, 4, 16])
def test_shrinking_averages_areas_in_linear_light(server, factor):
    image = np.random.default_rng(6).integers(0, 256, (128, 192, 3), np.uint8)
    linear = np.where(image > 10, ((image / 255 + 0.055) / 1.055) ** 2.4, image / 255 / 12.92)
    mean = cv2.resize(linear, None, None, 1 / factor, 1 / factor, cv2.INTER_AREA)
    expected = 255 * (1.055 * mean ** (1 / 2.4) - 0.055)
    ours = warp(server, image, quad=[[-0.5, -0.5], [191.5, -0.5], [191.5, 127.5], [-0.5, 127.5]],
                width=192 // factor, height=128 // factor)
    assert (ours[..., 3] == 255).all() and abs(ours[..., :3] - expected)[expected > 12].max() < 2


@pytest.mark.parametrize("sign", [1, -1])
def test_the_sky_is_not_mirrored_onto_the_plane(server, sign):
    """A level camera 1 above the plane, with f = 100 and the horizon on row 80."""
    image = np.zeros((HEIGHT, WIDTH, 3), np.uint8)
    image[:80, :, 2] = image[80:, :, 1] = 255
    homography = sign * np.linalg.inv([[100, 150, 150 * 5], [0, 80, 80 * 5 + 100], [0, 1, 5]])
    top_down = warp(server, image, homography=homography, plane_window=[-2, -15, 2, 5], width=20, height=100)
    assert (top_down[:35] == [0, 255, 0, 255]).all() and (top_down[48:] == 0).all()
    matrix = np.array([[5, 0, 9.5], [0, -5, 24.5], [0, 0, 1]]) @ homography
    assert (warp(server, image, matrix=matrix, width=20, height=100) == top_down).all()
