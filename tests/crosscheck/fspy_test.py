"""fSpy's projects: read as they were solved, and written so that fSpy and Blender find the same camera."""
import io
import json
import struct

import numpy as np
import pytest
import streets
from photograph_test import EYE, FACADE, HOUSE, PHOTOS, encode, needs_photos, project, uri
from PIL import Image


def unpack(file):
    magic, version, state, picture = struct.unpack("<4sIII", file[:16])
    assert (magic, version, len(file)) == (b"fspy", 1, 16 + state + picture)
    return json.loads(file[16:16 + state]), file[16 + state:]


def pack(state, picture):
    text = json.dumps(state).encode()
    return struct.pack("<4sIII", b"fspy", 1, len(text), len(picture)) + text + picture


def as_blender_imports(state):
    """K, R and t from the values that the importer reads. Blender's angle spans the longer side."""
    camera = state["cameraParameters"]
    width, height = camera["imageWidth"], camera["imageHeight"]
    half = max(width, height) / 2
    focal = half / np.tan(camera["horizontalFieldOfView"] / 2)
    x, y = camera["principalPoint"]["x"], camera["principalPoint"]["y"]
    view = np.diag([1, -1, -1, 1]) @ np.linalg.inv(camera["cameraTransform"]["rows"])
    return [[focal, 0, (width - 1) / 2 + x * half], [0, focal, (height - 1) / 2 - y * half], [0, 0, 1]], \
        view[:3, :3], view[:3, 3]


def from_control_points(state):
    """K, R and t from two vanishing points, the origin and the reference distance."""
    size = np.array([state["cameraParameters"][side] for side in ("imageWidth", "imageHeight")])
    base, settings = state["controlPointsStateBase"], state["calibrationSettingsBase"]

    def pixel(point):
        return np.append([point["x"], point["y"]] * size - 0.5, 1)

    def meeting(control):
        point = np.cross(*(np.cross(pixel(a), pixel(b)) for a, b in control["lineSegments"]))
        return point / point[2]

    points = [meeting(base["firstVanishingPoint"]),
              meeting(state["controlPointsState2VP"]["secondVanishingPoint"])]
    centre = pixel(base["principalPoint"])
    focal = np.sqrt(-(points[0] - centre) @ (points[1] - centre))
    K = np.array([[focal, 0, centre[0]], [0, focal, centre[1]], [0, 0, 1]])
    rays = [ray / np.linalg.norm(ray) for ray in np.linalg.solve(K, np.transpose(points)).T]
    axes = [np.eye(3)["xyz".index(name[0])] * (1 if "Positive" in name else -1)
            for name in (settings["firstVanishingPointAxis"], settings["secondVanishingPointAxis"])]
    R = np.transpose([*rays, np.cross(*rays)]) @ [*axes, np.cross(*axes)]
    assert settings["referenceDistanceAxis"][0] == settings["firstVanishingPointAxis"][0]
    anchor = pixel(base["referenceDistanceAnchor"])
    way = (points[0] - anchor)[:2] / size
    handle = anchor + np.append(way / np.linalg.norm(way) * base["referenceDistanceHandleOffsets"][1] * size, 0)
    origin, end = np.linalg.solve(K, np.transpose([pixel(base["origin"]), handle])).T
    depths = np.linalg.lstsq(np.transpose([end, -origin]), rays[0] * settings["referenceDistance"],
                             rcond=None)[0]
    return K, R, origin * depths[1]


def expect_camera(camera, found):
    for value, key in zip(camera, "KRt"):
        np.testing.assert_allclose(value, found[key], rtol=1e-7, atol=1e-7)


def expect_round_trip(server, request):
    found = server.post("/v1/calibrate", request).ok().json()
    file = server.post("/v1/calibrate", {**request, "format": "fspy"}).ok().body
    again = server.post("/v1/calibrate", file).ok().json()
    expect_camera([again[key] for key in "KRt"], found)
    state, picture = unpack(file)
    expect_camera(as_blender_imports(state), found)
    assert Image.open(io.BytesIO(picture)).size == (found["width"], found["height"])
    return state, picture, found


@needs_photos
@pytest.mark.parametrize("name", ["shifted_landscape", "shifted_portrait", "fspy_github_bug_5"])
def test_a_project_gives_its_own_camera_and_survives_a_round_trip(server, name):
    file = (PHOTOS / f"{name}.fspy").read_bytes()
    original, original_picture = unpack(file)
    state, picture, found = expect_round_trip(server, {"image": uri(file)})
    expect_camera(as_blender_imports(original), found)
    expect_camera(from_control_points(state), found)
    assert picture == original_picture and found["rms"] < 1e-6
    assert state["cameraParameters"]["verticalFieldOfView"] == \
        pytest.approx(original["cameraParameters"]["verticalFieldOfView"])
    units = [each["calibrationSettingsBase"]["referenceDistanceUnit"] for each in (state, original)]
    assert units[0] == units[1]


@pytest.mark.parametrize("file",
                         [encode(HOUSE, "JPEG"), encode(np.rot90(HOUSE), "JPEG", 6), encode(HOUSE, "WEBP")],
                         ids=["jpeg", "turned", "webp"])
def test_a_photograph_becomes_a_project_in_its_known_units(server, file):
    known = {"from": project(0, 0, 0), "to": project(0, 0, 7), "length": 7, "vertical": True}
    state, picture, found = expect_round_trip(server,
                                              {"image": uri(file), "origin": known["from"], "lengths": [known]})
    expect_camera(from_control_points(state), found)
    assert np.array(state["cameraParameters"]["cameraTransform"]["rows"])[:3, 3] == pytest.approx(EYE, abs=0.15)
    assert np.abs(np.array(Image.open(io.BytesIO(picture)).convert("L"), int) - HOUSE).mean() < 1


def test_a_one_point_view_becomes_a_project_of_that_mode(server):
    axes = {"y": {"point": [319.5, 239.5]}, "x": {"lines": [[[0, y], [600, y]] for y in (50, 400)]}}
    state, _, found = expect_round_trip(server,
                                        {"image": uri(encode(FACADE * 0)), "axes": axes, "focal_length": 700})
    np.testing.assert_allclose(found["R"], streets.rotation(0, 0, 0), atol=1e-6)
    assert state["globalSettings"]["calibrationMode"] == "OneVanishingPoint"
    assert state["calibrationSettings1VP"]["absoluteFocalLength"] == pytest.approx(700 / 640 * 36)


def test_a_damaged_project_says_what_is_wrong(server):
    file = server.post("/v1/calibrate?format=fspy", encode(HOUSE)).ok().body
    state, picture = unpack(file)
    unsolved = server.post("/v1/calibrate", pack({**state, "cameraParameters": None}, picture)).ok()
    assert "has no camera" in unsolved.headers["Frusta-Warning"]
    del state["cameraParameters"]["imageWidth"]
    for body, status, cause in [(file[:-1], 400, "cut short"), (file[:9], 400, "cut short"),
                                (file[:4] + b"\2" + file[5:], 415, "version 2"),
                                (pack(state, picture), 400, "/cameraParameters/imageWidth")]:
        reply = server.post("/v1/calibrate", body)
        assert reply.status == status and cause in reply.json()["detail"]
