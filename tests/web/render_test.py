"""The Render tab: examples, the editor, outputs and the pixel inspector."""
import io
import json
from pathlib import Path

import numpy as np
import pytest
from browser import pixels_of, until

SCENES = Path(__file__).resolve().parents[2] / "clients/examples/scenes"
SIZE = [200, 100]
# The box's front is at z = 1, so at depth 4. There, a pixel is 8/100 wide.
BOX = {"width": 200, "height": 100, "scene": {"objects": [{"shape": "box", "id": 7}]},
       "camera": {"eye": [0, 0, 5], "target": [0, 0, 0], "projection": {"fov_y": 90}}}


def test_the_first_screen_is_the_server_s_picture_of_the_request(fresh, server):
    shown, expected = fresh.pixels(), pixels_of(server.post("/v1/render", fresh.request).ok().body)
    opaque = expected[..., 3] == 255
    assert opaque.mean() > 0.2 and np.array_equal(shown[opaque], expected[opaque])
    view = fresh.box("#view")
    assert shown.shape[:2] == pytest.approx((view["height"], view["width"]), abs=1)


def test_every_example_is_listed_and_draws(page):
    names = page.run("return [...arguments[0].options].map(option => option.value)", page["#example"])[1:]
    assert sorted(names) == sorted(path.stem for path in SCENES.glob("*.json"))
    for name in names[1:]:
        page.redrawn_by(page[f"option[value={name}]"].click)
        assert page.request["scene"] == json.loads((SCENES / f"{name}.json").read_text())["scene"]
        assert page.text("#render-problem") == page.text("#render-warnings") == ""


def test_an_error_is_shown_once_and_marked_at_its_field(page):
    page.expected_statuses = {400, 422}
    twins = '{"scene": {"objects": [{"shape": "box", "scale": 1},\n{"shape": "cone", "scale": %s}]}}'
    for text, marked, message in [
        (twins % '"big"', '"scale": "big"', "scale"),
        (twins % '[1, 2, "three"]', '"three"', "number"),
        ('{"camera": {"eyes": [0, 0, 5]}}', '"eyes": [', "did you mean `eye`"),
        ('{"scene": {"meshes": {"a/b~": {"positions": true}}}}', '"positions": true', "positions"),
        ('{\n  "width": 5\n  "height": 5\n}', '"height": 5', "not valid JSON"),
        ('{"<img src=x>": 1}', '"<img src=x>": 1', "<img src=x>"),
    ]:
        page.type_request(text)
        assert until(lambda: page.text("mark")) == marked
        problem = page.text("#render-problem")
        assert message in problem and page.text("body").count(problem) == 1
        assert not page.has("#editor img, .problem *")
    page.show(BOX)
    assert not page.has("mark") and page.text("#render-problem") == ""


def test_a_warning_is_shown(page):
    page.show({**BOX, "camera": {"eye": [0, 0, 5], "target": [0, 0, 9]}})
    assert "behind" in page.text("#render-warnings")


def test_every_output_covers_the_box(page):
    box = np.zeros((100, 200), bool)
    box[38:62, 88:112] = True  # the pixels at its sides are ties, and are not looked at
    ties = np.zeros_like(box)
    ties[37:63, 87:113] = ~box[37:63, 87:113]
    page.show(BOX)
    for title in "Pseudodepth", "Position", "Object id", "Primitive", "Colour", "Normal":
        shown = page.redrawn_by(page.choose, "#output", title).pixels()
        assert np.array_equal((shown[..., 3] > 0)[~ties], box[~ties]), title
    assert shown[50, 100] == pytest.approx([128, 128, 255, 255], abs=1)


def test_depth_runs_from_light_to_dark_between_the_legend_s_ends(page, server):
    page.show({**BOX, "camera": {"eye": [30, 40, 50], "target": [0, 0, 0], "projection": {"fov_y": 4}}})
    brightness = page.redrawn_by(page.choose, "#output", "Depth").pixels()[..., :3].sum(2)
    depth = np.load(io.BytesIO(server.post("/v1/render", page.request).ok().body))
    hit = depth > 0
    assert np.corrcoef(depth[hit], brightness[hit])[0, 1] < -0.95
    assert page.text("#legend") == f"{depth[hit].min():.4g}{depth.max():.4g}"


def test_every_format_is_shown(page):
    for more, ending in [({"format": "jpeg"}, "jpg"), ({"format": "raw"}, "raw"), ({"turntable": 2}, "png"),
                         ({"format": "webp", "turntable": 2}, "webp"), ({"format": "tar"}, "tar"),
                         ({"outputs": ["id", "depth"]}, "npz"), ({"format": "json"}, "json"),
                         ({"outputs": ["normal"], "turntable": 2, "format": "npy"}, "npy")]:
        shown = page.show({**BOX, **more}).pixels()
        assert shown.shape == (100, 200, 4) and (shown[50, 100] != shown[0, 0]).any()
        assert page["#save"].get_attribute("download") == f"out.{ending}"


def inspect(page, pixel):
    page.run("document.querySelector('#pixel-facts').replaceChildren()")
    page.drag(page.on_screen("#picture", SIZE, pixel))
    return page.settle("#pixel-facts dl").facts("#pixel-facts")


def test_a_pixel_gives_its_depth_and_trace(page):
    facts = inspect(page.show(BOX), [107, 42])
    assert (facts["depth"], facts["object"], facts["normal"]) == ([4], [7], [0, 0, 1])
    assert (facts["world"], facts["camera"], facts["pixel"]) == ([0.6, 0.6, 1], [0.6, 0.6, -4], [107, 42])
    assert facts["NDC"][:2] == [0.075, 0.15]
    assert page.middle("#marker") == pytest.approx(page.on_screen("#picture", SIZE, [107, 42]), abs=1)
    assert "world" not in inspect(page, [60, 90]) and "nothing is hit" in page.text("#pixel-facts")


def test_a_pixel_is_traced_through_its_own_view(page):
    farther = {"viewport": [100, 0, 100, 80], "camera": {"eye": [0, 0, 9]}}
    for more, pixel, depth in [({"views": [{}, farther]}, [150, 40], 8),
                               ({"views": [{}, farther], "viewport_origin": "bottom_left"}, [150, 60], 8),
                               ({"stereo": {}}, [150, 50], 4),
                               ({"stereo": {"layout": "anaglyph"}}, [100, 50], 4)]:
        facts = inspect(page.show({**BOX, **more}), pixel)
        assert (facts["depth"], facts["pixel"]) == ([depth], pixel)
        page["#close-inspector"].click()
