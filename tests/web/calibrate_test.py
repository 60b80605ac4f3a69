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

SAMPLE_SIZE = [1200, 800]
SAMPLE_FOCAL_LENGTH = 400 / math.tan(math.radians(21))  # the courtyard's fov_y is 42


@pytest.fixture
def tab(blank, server):
    return blank.open(server.url + "/#calibrate").settle("#grid img")


def handle(name):
    return f'[aria-label="{name}"]'


def copied_request(tab):
    return json.loads(tab.copied_by("#copy-calibrate").split("JSON")[-2].lstrip("'"))


def projector(eye, target, focal, size):
    forward = (np.array(target) - eye) / math.dist(eye, target)
    right = np.cross(forward, [0, 0, 1]) / math.hypot(*forward[:2])

    def project(*point):
        x, y, z = np.array([right, np.cross(forward, right), forward]) @ (np.array(point) - eye)
        return focal * np.array([x, y]) / z + (np.array(size) - 1) / 2
    return project


in_sample = projector([-7.5, -8.5, 5.2], [2.6, 3.4, 1.4], SAMPLE_FOCAL_LENGTH, SAMPLE_SIZE)


def drag_handles(tab, size, project, places):
    tab.expected_statuses = {422}  # on the way, the marks need not fit any camera
    for name, point in places.items():
        tab.run("arguments[0].style.zIndex = 1", tab[handle(name)])  # over any that it was dropped on
        tab.drag(tab.middle(handle(name)), tab.on_screen("#photo", size, project(*point)))
        tab.run("arguments[0].style.zIndex = ''", tab[handle(name)])
    return tab.settle("#grid img").facts("#camera-facts")


def test_the_sample_gives_the_camera_that_drew_it_and_its_lengths(tab, tmp_path):
    facts = tab.facts("#camera-facts")
    assert facts["focal length"] == pytest.approx([SAMPLE_FOCAL_LENGTH], 0.01)
    assert facts["nine times in ten"][0] < SAMPLE_FOCAL_LENGTH < facts["nine times in ten"][1]
    assert all(tab.has(f"#found-lines .{axis}") for axis in "xyz")
    tab["#use-rulers"].click()
    tab["#known-length"].send_keys(Keys.BACKSPACE, "4")
    facts = drag_handles(tab, SAMPLE_SIZE, in_sample, {
        "origin": (0, 0, 0), "start of known line": (4, 0, 0), "end of known line": (8, 0, 0),
        "start of measured line": (0, 4, 0), "end of measured line": (2.5, 4, 0),
        "start of height line": (0, 8, 0), "end of height line": (0, 8, 5)})
    lengths = [facts[name][0] for name in ("measured line", "height line", "camera height")]
    assert lengths == pytest.approx([2.5, 5, 5.2], 0.02)
    assert tab.text("#calibrate-problem") == tab.text("#calibrate-warnings") == ""

    reply = subprocess.run(["sh"], input=tab.copied_by("#copy-calibrate").encode(), capture_output=True,
                           env={**os.environ, "no_proxy": "127.0.0.1"}, cwd=tmp_path, check=True).stdout
    camera = json.loads(tab.copied_by("#copy-camera"))
    assert camera["extrinsics"]["t"] == pytest.approx(json.loads(reply)["t"], 1e-6)


def test_a_blank_photograph_shows_no_camera_until_lines_are_marked(tab, tmp_path):
    size, eye = [900, 600], np.array([-6, -7, 5])
    turned = Image.Exif()
    turned[0x0112] = 6  # stored on its side, as phones do
    Image.new("RGB", (600, 900), "grey").save(tmp_path / "<b>.jpg", exif=turned)
    tab.expected_statuses = {422}
    tab["#render-tab"].click()
    tab.drop(tmp_path / "<b>.jpg")
    assert "no straight edges" in until(lambda: tab.text("#calibrate-problem"))
    assert tab.text("#photo-name") == "<b>.jpg · 900 × 600"
    assert not tab.has("#grid img, #camera-facts dl, #camera *, .handle, #found-lines g")

    for axis in "xxyy":
        tab[f"#add-{axis}"].click()
    project = projector(eye, [0, 0, 0], 800, size)
    places = {"start of x line 1": (-2, -3, 0), "end of x line 1": (3, -3, 0), "start of x line 2": (-2, 3, 0),
              "end of x line 2": (3, 3, 0), "start of y line 1": (-3, -2, 0), "end of y line 1": (-3, 2, 0),
              "start of y line 2": (4, -2, 0), "end of y line 2": (4, 2, 0)}
    assert drag_handles(tab, size, project, places)["focal length"] == pytest.approx([800], abs=8)
    drag_handles(tab, size, project, {"origin": (0, 0, 0)})

    grid = tab.pixels("#grid img")
    cell = 0.1 * np.linalg.norm(eye)  # without a known length, the eye is 1 from the origin

    def grid_at(*point):
        x, y = np.rint((project(*point) + 0.5) * grid.shape[1] / 900 - 0.5).astype(int)
        return grid[y, x]

    assert list(grid_at(1.5 * cell, 0, 0)) == [255, 77, 77, 255]
    assert list(grid_at(0, 0, cell)) == [61, 139, 255, 255]
    assert grid_at(-2 * cell, -cell, 0)[3] > 0 and grid_at(-1.5 * cell, -1.5 * cell, 0)[3] == 0


def test_a_found_line_is_dragged_nudged_and_deleted(tab):
    def line():
        return np.array(copied_request(tab)["axes"]["z"]["lines"][0])

    points = tab["#found-lines .z:last-child .stroke"].get_attribute("points")
    before = np.array([point.split(",") for point in points.split()], float)
    tab.drag(*(tab.on_screen("#photo", SAMPLE_SIZE, before.mean(0) + step) for step in ([0, 0], [-20, 30])))
    dragged = line()
    assert dragged - before == pytest.approx(np.array([[-20, 30]] * 2), abs=0.1)
    tab[handle("end of z line 1")].send_keys(Keys.LEFT, Keys.SHIFT, Keys.UP)
    assert tab["#loupe"].is_displayed()
    assert line() - dragged == pytest.approx(np.array([[0, 0], [-1, -10]]), abs=0.011)
    tab[handle("end of z line 1")].send_keys(Keys.DELETE)
    assert "axes" not in copied_request(tab)


def test_the_wheel_zooms_about_the_pointer_and_a_drag_pans(tab):
    pixel = [600, 20]  # in the sky
    fitted, at = tab.box("#photo"), tab.on_screen("#photo", SAMPLE_SIZE, pixel)
    for _ in range(2):
        tab.mouse("mouseWheel", at, deltaX=0, deltaY=-200)
    until(lambda: tab["#photo"].rect["width"] > 2.5 * fitted["width"])
    zoomed = tab["#photo"].rect
    assert zoomed["x"] + zoomed["width"] / 2 == pytest.approx(at[0], abs=2)
    tab.drag(at, at + [60, 0])
    assert tab["#photo"].rect["x"] - zoomed["x"] == pytest.approx(60, abs=1)
    tab["#zoom-fit"].click()
    assert tab.settle("#grid img").box("#photo") == fitted


def test_a_model_stands_where_it_is_put_with_its_shadow(tab, tmp_path):
    corners = "".join(f"v {x} {y} {z}\n" for x, y, z in [(9, 5, 0), (11, 5, 0), (10, 5, 1), (10, 8, 0.5)])
    (tmp_path / "spire.obj").write_text(corners + "f 1 2 3\nf 2 1 4\nf 3 2 4\nf 1 3 4\n")
    tab["#use-model"].click()
    tab.settle("#standing img")["#standing-file"].send_keys(str(tmp_path / "spire.obj"))
    until(lambda: tab.text("#standing-name") == "spire.obj")
    drag_handles(tab, SAMPLE_SIZE, in_sample, {"model": (1, 1, 0)})
    picture = tab.pixels("#standing img")
    rows, columns = np.nonzero(picture[..., 3] == 255)
    x, y = (in_sample(1, 1, 0) + 0.5) * picture.shape[1] / SAMPLE_SIZE[0]
    assert columns[0] == pytest.approx(x, abs=6) and rows[0] < y - 30 and abs(rows[-1] - y) < 15
    shadow = (picture[..., 3] > 20) & (picture[..., 3] < 250) & (picture[..., :3].max(-1) < 30)
    assert shadow.sum() > 100


@pytest.mark.parametrize("name, header, tip, foot", [
    ("scan.xyz", "", (0, 0, 2), lambda x, y: (x, y, 0)),
    # All of it is in front of the viewpoint, so it is from a depth camera, whose y points down.
    ("frame.pcd", "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH 1000\nHEIGHT 1\nPOINTS 1000\nDATA ascii\n",
     (0, -2, 9), lambda x, y: (x, 0, 9 + y)),
], ids=["z", "-y"])
def test_a_cloud_stands_on_the_axis_of_its_format(tab, tmp_path, name, header, tip, foot):
    """A slim cone of points is tall, and wider at the bottom."""
    rise, angle = np.linspace(0, 1, 1000)[:, np.newaxis], 2.4 * np.arange(1000)
    rim = np.array([foot(0.4 * np.cos(each), 0.4 * np.sin(each)) for each in angle])
    np.savetxt(tmp_path / name, rim + rise * (tip - rim), "%.4f", header=header.strip(), comments="")
    tab["#use-model"].click()
    tab.settle("#standing img")["#standing-file"].send_keys(str(tmp_path / name))
    until(lambda: tab.text("#standing-name") == name)
    picture = tab.settle("#standing img").pixels("#standing img")
    rows, columns = np.nonzero((picture[..., 3] > 100) & (picture[..., :3].max(-1) > 80))
    lower = rows > (rows.min() + rows.max()) / 2
    assert np.ptp(rows) > 1.8 * np.ptp(columns) and np.ptp(columns[lower]) > 1.4 * np.ptp(columns[~lower])


def test_a_project_is_saved_and_opened_again(tab, tmp_path):
    tab.command("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    camera = tab.text("#camera")
    tab["#save-fspy"].click()
    until((tmp_path / "sample.fspy").exists)
    tab.drop(tmp_path / "sample.fspy")
    until(lambda: tab.text("#photo-name") == "sample.fspy · 1200 × 800")
    assert tab.settle("#grid img").text("#camera").count("\n") > 5
    assert json.loads(tab.text("#camera"))["projection"] == json.loads(camera)["projection"]


def test_a_refusal_and_an_unreadable_picture_are_explained(tab, tmp_path):
    tab.expected_statuses = {422}
    tab["#focal-length"].send_keys("-5")
    assert "focal_length" in until(lambda: tab.text("#calibrate-problem"))
    assert not tab.settle("#photo img").has("#grid img")
    (tmp_path / "cut.png").write_bytes(b"\x89PNG")
    tab["#photo-file"].send_keys(str(tmp_path / "cut.png"))
    until(lambda: tab.text("#calibrate-problem").startswith("cut.png: "))
