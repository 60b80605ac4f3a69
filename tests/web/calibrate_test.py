"""The Calibrate tab, against cameras that are known."""
import json
import math
import os
import subprocess

import numpy as np
import pytest
from browser import until
from PIL import Image
from selenium.webdriver import Keys

SAMPLE_FOCAL_LENGTH = 500 / math.tan(math.radians(21))  # the courtyard's fov_y is 42, over 1000 pixels


@pytest.fixture
def tab(blank, server):
    return blank.open(server.url + "/#calibrate").settle("#grid img")


def handle(name):
    return f'[aria-label="{name}"]'


def copied_request(tab):
    return json.loads(tab.copied_by("#copy-calibrate").split("JSON")[1].lstrip("'"))


def test_the_sample_gives_the_camera_that_drew_it(tab):
    assert tab.facts("#camera-facts")["focal length"] == pytest.approx([SAMPLE_FOCAL_LENGTH], abs=1)
    for box in "#use-z", "#use-rulers", "#find-center":
        tab[box].click()
    facts = tab.settle("#grid img").facts("#camera-facts")
    assert facts["principal point"] == pytest.approx([749.5, 499.5], abs=1)
    assert facts["measured line"] + facts["camera height"] == pytest.approx([2.5, 5.2], abs=0.01)
    assert tab.text("#calibrate-problem") == tab.text("#calibrate-warnings") == ""

    reply = subprocess.run(["sh"], input=tab.copied_by("#copy-calibrate").encode(), capture_output=True,
                           env={**os.environ, "no_proxy": "127.0.0.1"}, check=True).stdout
    camera = json.loads(tab.copied_by("#copy-camera"))
    assert camera["extrinsics"]["t"] == pytest.approx(json.loads(reply)["t"], 1e-6)


def test_lines_dragged_on_a_photograph_give_its_camera_and_grid(tab, tmp_path):
    size = np.array([900, 600])
    turned = Image.Exif()
    turned[0x0112] = 6  # stored on its side, as phones do
    Image.new("RGB", (600, 900), "grey").save(tmp_path / "<b>.jpg", exif=turned)
    tab["#render-tab"].click()
    tab.drop(tmp_path / "<b>.jpg")
    until(lambda: tab.text("#photo-name") == "<b>.jpg · 900 × 600")

    eye = np.array([-6, -7, 5])
    forward = -eye / np.linalg.norm(eye)
    right = np.array([7, -6, 0]) / math.hypot(7, 6)

    def project(*point):
        x, y, z = np.array([right, np.cross(forward, right), forward]) @ (point - eye)
        return 800 * np.array([x, y]) / z + (size - 1) / 2

    places = {"origin": (0, 0, 0), "start of x line 1": (-2, -3, 0), "end of x line 1": (3, -3, 0),
              "start of x line 2": (-2, 3, 0), "end of x line 2": (3, 3, 0), "start of y line 1": (-3, -2, 0),
              "end of y line 1": (-3, 2, 0), "start of y line 2": (4, -2, 0), "end of y line 2": (4, 2, 0)}
    tab.expected_statuses = {422}  # on the way, the lines need not fit any camera
    for name, point in places.items():
        tab.drag(tab.middle(handle(name)), tab.on_screen("#photo", size, project(*point)))
    assert tab.settle("#grid img").facts("#camera-facts")["focal length"] == pytest.approx([800], abs=2)

    grid = tab.pixels("#grid img")
    cell = 0.1 * np.linalg.norm(eye)  # without a known length, the eye is 1 from the origin

    def grid_at(*point):
        x, y = np.rint((project(*point) + 0.5) * grid.shape[1] / 900 - 0.5).astype(int)
        return grid[y, x]

    assert list(grid_at(1.5 * cell, 0, 0)) == [255, 77, 77, 255]
    assert list(grid_at(0, 0, cell)) == [61, 139, 255, 255]
    assert grid_at(-2 * cell, -cell, 0)[3] > 0 and grid_at(-1.5 * cell, -1.5 * cell, 0)[3] == 0


def test_keys_move_an_end_and_a_drag_moves_a_whole_line(tab):
    def line():
        return np.array(copied_request(tab)["axes"]["x"]["lines"][0])

    before = line()
    tab[handle("end of x line 1")].send_keys(Keys.LEFT, Keys.SHIFT, Keys.UP)
    assert tab["#loupe"].is_displayed()
    nudged = line()
    assert nudged - before == pytest.approx(np.array([[0, 0], [-1, -10]]), abs=0.011)
    tab.drag(*(tab.on_screen("#photo", [1500, 1000], nudged.mean(0) + step) for step in ([0, 0], [-20, 30])))
    assert line() - nudged == pytest.approx(np.array([[-20, 30]] * 2), abs=0.1)


def test_a_refusal_and_an_unreadable_picture_are_explained(tab, tmp_path):
    tab.expected_statuses = {422}
    tab["#focal-length"].send_keys("-5")
    assert "focal_length" in until(lambda: tab.text("#calibrate-problem"))
    assert not tab.settle("#photo img").has("#grid img")
    (tmp_path / "cut.png").write_bytes(b"\x89PNG")
    tab["#photo-file"].send_keys(str(tmp_path / "cut.png"))
    until(lambda: tab.text("#calibrate-problem").startswith("cut.png: "))
