"""Calibration from photographs and rough marks, against cameras that are known."""
import base64
import io
import os
from pathlib import Path

import cv2
import numpy as np
import pytest
import streets
from frustad import Frustad
from PIL import Image
from PIL.TiffImagePlugin import IFDRational

PHOTOS = Path(os.environ.get("FRUSTA_TEST_DATA", "none")) / "cases/photos"
needs_photos = pytest.mark.skipif(not PHOTOS.is_dir(), reason="FRUSTA_TEST_DATA has no photographs")

FOCAL = 700
K = np.array([[FOCAL, 0, 319.5], [0, FOCAL, 239.5], [0, 0, 1]])
R = streets.rotation(-35, 12, 3)
EYE = np.array([-9, -14, 1.6])
DIAGONAL = 800


def project(*point):
    pixel = K @ R @ (point - EYE)
    return (pixel[:2] / pixel[2]).tolist()


def draw(rotation, eye):
    """A house of 8 by 6 by 7 with its near corner at the origin."""
    canvas = streets.Canvas(640, 480, K, rotation, eye, 0)
    x, y, z = np.eye(3)
    for across, grey in (8 * x, 130), (6 * y, 90):
        canvas.fill([0 * z, across, across + 7 * z, 7 * z], grey)
        for column, row in np.ndindex(4, 4):
            corner = across * (column + 0.2) / 4 + 7 * z * (row + 0.2) / 4
            canvas.fill([corner, corner + 0.15 * across, corner + 0.15 * across + z, corner + z], 30)
    return cv2.resize(canvas.pixels, (640, 480), interpolation=cv2.INTER_AREA)


HOUSE = draw(R, EYE)
FACADE = draw(streets.rotation(0, 0, 0), [4, -12, 3])


def encode(pixels, kind="PNG", orientation=1, **lens):
    exif = Image.Exif()
    exif[0x0112] = orientation
    tags = {"equivalent": 41989, "millimetres": 37386, "per_inch": 41486, "width": 40962, "height": 40963}
    if lens:
        exif[0x8769] = {tags[name]: value for name, value in lens.items()}
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, kind, exif=exif.tobytes(), quality=95)
    return file.getvalue()


def uri(file):
    return "data:;base64," + base64.b64encode(file).decode()


def calibrate(server, pixels=HOUSE, **fields):
    return server.post("/v1/calibrate", {"image": uri(encode(pixels)), **fields}).ok().json()


def focal_of(found):
    return found["K"][0][0]


def degrees_between(a, b):
    return np.degrees(np.linalg.norm(cv2.Rodrigues(np.array(a) @ np.array(b).T)[0]))


def lines_along(*axes):
    ends = {"x": [((0, 0, h), (8, 0, h)) for h in (0, 7)], "y": [((0, 0, h), (0, 6, h)) for h in (0, 7)],
            "z": [((8, 0, 0), (8, 0, 7)), ((0, 6, 0), (0, 6, 7))]}
    return {axis: {"lines": [[project(*a), project(*b)] for a, b in ends[axis]]} for axis in axes}


def test_a_clean_picture_gives_its_camera_with_z_up_and_x_to_the_right(server):
    found = calibrate(server)
    assert focal_of(found) == pytest.approx(FOCAL, 0.005) and degrees_between(found["R"], R) < 0.2
    assert found["focal_interval"][0] < FOCAL < found["focal_interval"][1]
    assert (found["width"], found["height"], found["warnings"], found["advice"]) == (640, 480, [], None)
    assert (-np.array(found["R"]).T @ found["t"])[2] > 0, "the eye is above the ground"


def test_the_nine_edges_of_a_box_are_enough(server):
    lens = {"type": "intrinsics", "K": K.tolist()}
    camera = {"eye": [4, -5, 3], "target": [0, 0, 0], "up": [0, 0, 1], "projection": lens}
    box = server.post("/v1/render", {"width": 640, "height": 480, "camera": camera,
                                     "scene": {"objects": [{"shape": "box"}]}}).ok().body
    assert focal_of(server.post("/v1/calibrate", box).ok().json()) == pytest.approx(FOCAL, 0.02)


def test_the_lines_of_a_reply_give_its_camera_again(server):
    found = calibrate(server)
    marks = {key: found[key] for key in ("width", "height", "axes", "origin")}
    for again in server.post("/v1/calibrate", marks).ok().json(), calibrate(server, **marks):
        assert focal_of(again) == pytest.approx(focal_of(found), 0.005)
        assert degrees_between(again["R"], found["R"]) < 0.2 and again["warnings"] == []


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP"])
def test_every_way_of_sending_it_gives_the_same_reply(server, kind):
    file = encode(HOUSE, kind, equivalent=38)
    replies = [server.post("/v1/calibrate", body)
               for body in (file, {"image": uri(file)}, {"image": server.upload(file)})]
    replies.append(server.post_form("/v1/calibrate", {}, {"photo": ("a.jpg", file)}))
    replies.append(server.post_form("/v1/calibrate", {"request": '{"image": "a"}'}, {"photo": ("a", file)}))
    assert len({reply.ok().body for reply in replies}) == 1


def test_threads_and_instruction_sets_change_nothing(server):
    file = streets.photograph(2)[0]
    with Frustad(os.environ["FRUSTA_BUILD"], "--threads", 1, "--simd", "baseline") as plain:
        assert plain.post("/v1/calibrate", file).ok().body == server.post("/v1/calibrate", file).body


@pytest.mark.parametrize("kind", ["JPEG", "PNG"])
@pytest.mark.parametrize("orientation, stored", [(6, np.rot90), (2, np.fliplr), (8, lambda p: np.rot90(p, -1))])
def test_a_large_picture_on_its_side_is_seen_upright(server, kind, orientation, stored):
    large = cv2.resize(HOUSE, (1600, 1200), interpolation=cv2.INTER_CUBIC)
    found = server.post("/v1/calibrate", encode(stored(large), kind, orientation)).ok().json()
    assert (found["width"], found["height"]) == (1600, 1200)
    assert focal_of(found) == pytest.approx(2.5 * FOCAL, 0.01) and degrees_between(found["R"], R) < 0.3


def test_lines_overrule_exif_with_a_warning(server):
    agreeing, wrong = (server.post("/v1/calibrate", encode(HOUSE, "JPEG", equivalent=mm)).ok().json()
                       for mm in (38, 24))
    assert focal_of(agreeing) == pytest.approx(FOCAL, 0.01) and agreeing["warnings"] == []
    assert focal_of(wrong) == pytest.approx(FOCAL, 0.01)
    assert f"EXIF data gives a focal length of {24 / 43.267 * DIAGONAL:.0f} pixels" in wrong["warnings"][0]


@pytest.mark.parametrize("lens, focal", [({"equivalent": 50}, 50 / 43.267 * DIAGONAL),
                                         ({"millimetres": IFDRational(40, 2), "per_inch": IFDRational(5080),
                                           "width": 3200, "height": 2400}, 800)])
def test_a_one_point_view_needs_exif_or_a_focal_length(server, lens, focal):
    refusal = server.post("/v1/calibrate", encode(FACADE))
    assert refusal.status == 422 and "one-point" in refusal.json()["detail"]
    found = server.post("/v1/calibrate", encode(FACADE, "JPEG", **lens)).ok().json()
    assert focal_of(found) == pytest.approx(focal, 0.01) and "EXIF" in found["warnings"][0]
    assert degrees_between(found["R"], streets.rotation(0, 0, 0)) < 0.5
    given = server.post("/v1/calibrate?focal_length=700", encode(FACADE)).ok().json()
    assert given["focal_interval"] == [700, 700] and focal_of(given) == 700


def sticks():
    random = np.random.default_rng(0)
    picture = np.full((480, 640), 200, np.uint8)
    for start in random.uniform(0, [640, 480], (150, 2)):
        cv2.line(picture, start.astype(int).tolist(), random.normal(start, 60).astype(int).tolist(), 40, 2,
                 cv2.LINE_AA)
    return picture


@pytest.mark.parametrize("make", [
    lambda: np.full((480, 640), 128, np.uint8),
    lambda: np.zeros((1, 1), np.uint8),
    lambda: np.random.default_rng(0).integers(0, 256, (3, 3000), np.uint8),
    lambda: np.random.default_rng(0).integers(0, 256, (480, 640), np.uint8),
    lambda: np.kron(np.random.default_rng(0).integers(0, 2, (1000, 1000), np.uint8) * 255,
                    np.ones((2, 2), np.uint8)),
    sticks,
], ids=["blank", "one pixel", "strip", "noise", "a million edges", "sticks"])
def test_a_picture_without_structure_is_refused_or_answered_from_exif(server, make):
    pixels = make()
    refusal = server.post("/v1/calibrate", encode(pixels, "JPEG"))
    assert refusal.status == 422 and refusal.json()["pointer"] in ("/image", "/focal_length")
    found = server.post("/v1/calibrate", encode(pixels, "JPEG", equivalent=50)).ok().json()
    assert focal_of(found) == pytest.approx(50 / 43.267 * np.hypot(*pixels.shape), 0.03)
    assert "EXIF" in found["warnings"][0]


def test_marks_name_the_axes_and_edges_do_the_rest(server):
    line = lines_along("y")["y"]["lines"][1]
    found = calibrate(server, axes={"x": {"lines": [line[::-1]]}})
    assert degrees_between(found["R"], np.array([-R[:, 1], R[:, 0], R[:, 2]]).T) < 0.3
    assert found["axes"]["x"]["lines"][0] == line[::-1] and len(found["axes"]["x"]["lines"]) > 10


def test_edges_sharpen_rough_marks_but_do_not_overrule_others(server):
    def nudged(pixels):
        axes = lines_along("x", "y")
        axes["x"]["lines"][1][1][1] += pixels
        return {"width": 640, "height": 480, "axes": axes}

    alone = server.post("/v1/calibrate", nudged(1.5)).ok().json()
    assert abs(focal_of(calibrate(server, **nudged(1.5))) - FOCAL) < abs(focal_of(alone) - FOCAL) / 2
    alone = server.post("/v1/calibrate", nudged(25)).ok().json()
    bound = calibrate(server, **nudged(25))
    assert (bound["K"], bound["R"]) == (alone["K"],
                                        alone["R"]) and "marks were followed" in bound["warnings"][0]


@pytest.mark.parametrize("known", [{"from": project(0, 0, 0), "to": project(8, 0, 0), "length": 8},
                                   {"from": project(0, 6, 0), "to": project(0, 6, 7), "length": 7,
                                    "vertical": True}])
def test_heights_and_distances_are_measured_within_their_intervals(server, known):
    fields = {"origin": project(0, 0, 0), "lengths": [known],
              "measure": [{"from": project(8, 0, 0), "to": project(8, 0, 4), "vertical": True},
                          {"from": project(8, 0, 0), "to": project(0, 6, 0)}]}
    exact = server.post("/v1/calibrate",
                        {"width": 640, "height": 480, "axes": lines_along(*"xyz"), **fields}).ok().json()
    assert exact["measurements"] == pytest.approx([4, 10], 1e-6)
    found = calibrate(server, **fields)
    for truth, value, (low, high) in zip([4, 10], found["measurements"], found["measurement_intervals"]):
        assert value == pytest.approx(truth, 0.02) and low < truth < high and low < value < high < 1.4 * low


def test_intervals_of_measurements_hold_the_truth_nine_times_in_ten(server):
    random = np.random.default_rng(0)
    held = []

    def rough(pixels):
        return random.normal(pixels, 0.7).tolist()

    for _ in range(100):
        found = server.post("/v1/calibrate", {
            "width": 640, "height": 480, "origin": project(0, 0, 0),
            "axes": {name: {"lines": rough(axis["lines"])} for name, axis in lines_along(*"xyz").items()},
            "lengths": [{"from": rough(project(0, 0, 0)), "to": rough(project(8, 0, 0)), "length": 8}],
            "measure": [{"from": rough(project(0, 6, 0)), "to": rough(project(0, 6, 7)), "vertical": True},
                        {"from": rough(project(-2, -4, 0)), "to": rough(project(0, 6, 0))}]}).ok().json()
        held.append([low < truth < high
                     for truth, (low, high) in zip([7, 104 ** 0.5], found["measurement_intervals"])])
    assert np.mean(held, 0).min() >= 0.85


@pytest.mark.parametrize("fields, pointer", [
    ({"width": 320}, "/width"),
    ({"axes": {"z": {"lines": [[[5, 5], [5, 5]]]}}}, "/axes/z/lines/0"),
    ({"lengths": [{"from": [320, 5], "to": [320, 0], "length": 1, "vertical": True},
                  {"from": project(0, 0, 0), "to": project(8, 0, 0), "length": 8}]}, "/lengths/0/from"),
    ({"measure": [{"from": project(0, 0, 0), "to": [320, -9000], "vertical": True}]}, "/measure/0/to"),
])
def test_a_mistake_beside_an_image_is_named(server, fields, pointer):
    reply = server.post("/v1/calibrate", {"image": uri(encode(HOUSE)), **fields})
    assert (reply.status, reply.json()["pointer"]) == (422, pointer)


def test_a_wide_interval_comes_with_the_line_that_narrows_it(server):
    axes = lines_along("x", "y")
    axes["y"]["lines"] = [[project(0, 0, h), project(0, 3, h)] for h in (0, 0.5)]
    reply = server.post("/v1/calibrate", {"width": 640, "height": 480, "axes": axes}).ok()
    advice = reply.json()["advice"]
    assert "add a long line along y near the top" in advice
    assert advice in reply.headers.get_all("Frusta-Warning")
    axes["y"]["lines"].append([project(0, 0, 7), project(0, 6, 7)])
    assert server.post("/v1/calibrate", {"width": 640, "height": 480, "axes": axes}).json()["advice"] is None


@pytest.mark.parametrize("picture, own, crop", [
    (HOUSE, True, False), (HOUSE, False, True), (draw(streets.rotation(0, 15, 0), [4, -12, 1]), True, False),
], ids=["found", "given", "from straight below"])
def test_upright_makes_verticals_vertical(server, picture, own, crop):
    request = {"image": uri(encode(picture)), "upright": own or {"K": K.tolist(), "R": R.tolist()},
               "crop": crop}
    pixels = np.array(Image.open(io.BytesIO(server.post("/v1/warp", request).ok().body)).convert("RGBA"))
    assert (pixels[1:-1, 1:-1, 3].min() == 255) == crop
    inner = cv2.erode(pixels[..., 3], np.ones((9, 9))) == 255
    segments = cv2.createLineSegmentDetector().detect(pixels[..., 0].copy())[0][:, 0]
    spans = [(x1 - x0, y1 - y0) for x0, y0, x1, y1 in segments if inner[int((y0 + y1) / 2), int((x0 + x1) / 2)]]
    leans = [abs(np.degrees(np.arctan(x / y))) for x, y in spans if abs(y) > max(20, 2 * abs(x))]
    assert len(leans) > 30 and np.median(leans) < 0.3


def test_upright_says_why_it_cannot(server):
    steep = {"K": K.tolist(), "R": streets.rotation(0, 80, 0).tolist()}
    for pixels, upright, cause in (HOUSE, steep, "steeply"), (HOUSE * 0, True, "no straight edges"), (HOUSE, 1,
                                                                                                      "true"):
        problem = server.post("/v1/warp", {"image": uri(encode(pixels)), "upright": upright}).json()
        assert problem["pointer"] == "/upright" and cause in problem["detail"]


def expect_accuracy(server, trials, least_answered, greatest_error):
    answered, error, held, width = streets.score(server, trials)
    print(f"answered {answered:.0%}, median error {error:.1%}, held {held:.0%}, median width {width:.0%}")
    assert answered >= least_answered and error <= greatest_error and held >= 0.8 and width < 0.3


def test_made_up_streets_and_rooms(server):
    drawn = map(streets.photograph, range(1000, 1030))
    expect_accuracy(server, [(file, lens[0, 0]) for file, lens, _ in drawn], 0.85, 0.03)


def test_rough_marks(server):
    expect_accuracy(server, map(streets.marks, range(200)), 0.95, 0.07)


@needs_photos
def test_real_photographs(server):
    expect_accuracy(server, streets.crops(PHOTOS, [(1, 1), (0.75, 0.85)]), 0.9, 0.024)


@needs_photos
@pytest.mark.parametrize("name, focal", [("berlin_01", 1035), ("lund_10", 1035), ("sceaux_7109", 1254)])
def test_real_exif_data_steadies_views_that_hardly_fix_the_lens(server, name, focal):
    found = server.post("/v1/calibrate", (PHOTOS / f"{name}.jpg").read_bytes()).ok().json()
    assert focal_of(found) == pytest.approx(focal, 0.06)


@needs_photos
def test_lines_that_people_marked(server):
    rows = [row for row in streets.known_photographs(PHOTOS) if "lines" in row]
    requests = [{"width": 640, "height": 480,
                 "axes": {name: {"lines": lines} for name, lines in row["lines"].items()}}
                for row in rows]
    expect_accuracy(server, zip(requests, [row["focal"] for row in rows]), 1, 0.07)
