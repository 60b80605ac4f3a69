"""Moving the camera, and switching its projection."""
import numpy as np
import pytest
from browser import PHONE
from selenium.webdriver import Keys

SHIFT = 8
SCENE = {"objects": [{"shape": "box", "scale": [1, 0.5, 2], "translate": [500000, 20, -3]},
                     {"shape": "cone", "translate": [500002, 21, -3]}]}
BALL = {"width": 300, "height": 200, "scene": {"objects": [{"shape": "sphere"}]},
        "camera": {"orbit": {"azimuth": 70, "elevation": 40, "distance": 20, "target": [0, 0, 0], "up": "z"}}}


def outline(page):
    """The centre and the radius of the ball, in pixels."""
    cover = page.pixels()[..., 3] / 255
    y, x = np.indices(cover.shape)
    return np.array([(x * cover).sum(), (y * cover).sum()]) / cover.sum(), np.sqrt(cover.sum() / np.pi)


def test_the_first_move_makes_no_jump_from_any_camera(page):
    for camera in [{}, {"orbit": "top"}, {"orbit": {"up": "z", "elevation": -60}},
                   {"projection": {"type": "cabinet"}},
                   {"eye": [500006, 12, 1], "target": [500000, 20, -3], "up": [0, 0, 1]},
                   {"extrinsics": {"rvec": [0, 0, 0], "t": [-500000, -18, 12]},
                    "projection": {"type": "intrinsics", "fx": 90, "fy": 90, "cx": 50, "cy": 20}}]:
        before = page.show({"width": 120, "height": 80, "camera": camera, "scene": SCENE}).pixels()
        page.redrawn_by(page["#view"].send_keys, Keys.LEFT)
        assert np.abs(page.pixels() - before.astype(int)).mean() > 1, camera
        page.redrawn_by(page.press, Keys.RIGHT)
        assert np.abs(page.pixels() - before.astype(int)).mean() < 0.1, camera
    assert page.redrawn_by(page["#reset"].click).request["camera"] == camera


def test_the_mouse_orbits_pans_and_zooms(page):
    middle, height = page.show(BALL).middle("#view"), page.box("#view")["height"]
    page.redrawn_by(page.drag, middle, middle + [height / 4, height / 8])
    orbit = page.request["camera"]["orbit"]
    assert [orbit["azimuth"], orbit["elevation"]] == pytest.approx([10, 70], abs=0.3)
    assert not page["#inspector"].is_displayed()

    center, radius = outline(page)
    page.redrawn_by(page.mouse, "mouseWheel", middle, deltaX=0, deltaY=-120)
    assert outline(page)[1] > 1.1 * radius
    page.redrawn_by(page.drag, middle, middle + [height / 10, -height / 20], modifiers=SHIFT)
    assert outline(page)[0] - center == pytest.approx([20, -10], abs=0.3)


def test_fingers_tap_orbit_and_pinch(blank, server):
    page = blank.open(server.url, PHONE).settle().show(BALL)
    middle = page.middle("#view")
    page.touch([middle], [middle])
    assert page.settle("#pixel-facts dl").facts("#pixel-facts")["depth"] == pytest.approx([19], abs=0.02)
    page.redrawn_by(page.touch, [middle], [middle + [60, 0]])
    assert page.request["camera"]["orbit"]["azimuth"] == pytest.approx(30, abs=0.5)
    page.redrawn_by(page.touch, [middle - 30, middle + 30], [middle - 60, middle + 60])
    assert page.request["camera"]["orbit"]["distance"] == pytest.approx(10, abs=0.01)


def test_a_projection_keeps_the_size_and_can_zoom(page):
    radius = outline(page.show(BALL))[1]
    page.redrawn_by(page.choose, "#projection", "Orthographic")
    assert outline(page)[1] == pytest.approx(radius, 0.01)
    assert outline(page.redrawn_by(page["#view"].send_keys, "+"))[1] == pytest.approx(1.15 * radius, 0.01)
    page.redrawn_by(page.choose, "#projection", "Perspective")
    assert outline(page)[1] == pytest.approx(1.15 * radius, 0.01)

    page.redrawn_by(page.choose, "#projection", "Cabinet")
    assert page.request["camera"] == {"orbit": {"view": "front", "up": "z"}, "projection": {"type": "cabinet"}}
    page.redrawn_by(page.choose, "#projection", "Isometric").redrawn_by(page.choose, "#up", "X")
    assert page.request["camera"] == {"orbit": {"view": "isometric", "up": "x"}}
    assert page.redrawn_by(page["#view"].send_keys, Keys.LEFT).chosen("#projection") == "Orthographic"
