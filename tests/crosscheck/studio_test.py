"""The studio look, against path-traced references and against what geometry says."""

import io

import numpy as np
import pytest
import references

BALL_ON_BOX = [{"shape": "box", "scale": [3, 0.2, 3], "translate": [0, -0.1, 0]},
               {"shape": "sphere", "scale": 0.5, "translate": [0, 0.7, 0], "material": {"color": "#c04020"}}]
FROM_ABOVE = {"eye": [0, 9, 0], "target": [0, 0, 0], "up": [0, 0, -1],
              "projection": {"type": "orthographic", "height": 8}}
WHITE_FLOOR = {"mesh": {"positions": [[-4, 0, -4], [-4, 0, 4], [4, 0, 4], [4, 0, -4]],
                        "triangles": [[0, 1, 2], [0, 2, 3]]}, "material": {"color": "white", "specular": 0}}


def draw(server, scene, size=64, **fields):
    request = {"width": size, "height": size, "look": "studio", "tone_mapping": "none", "format": "npy"}
    return np.load(io.BytesIO(server.post("/v1/render", {**request, "scene": scene, **fields}).ok().body))


def linear(pixels):
    values = pixels[..., :3] / 255
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def ball(radius, center):
    return {"shape": "sphere", "scale": radius, "translate": center,
            "material": {"color": "black", "specular": 0}}


@pytest.fixture(scope="module")
def even(server):
    """An environment of 1 in every direction."""
    return server.upload(b"#?RADIANCE\n\n-Y 1 +X 2\n" + bytes([128, 128, 128, 129]) * 2)


@pytest.mark.skipif(not references.scenes(), reason="FRUSTA_TEST_DATA names no folder of test data")
def test_it_is_nearer_to_the_references_than_three_js(server):
    errors = []
    for scene in references.scenes():
        request = references.request_of(scene, lambda path: server.upload(path.read_bytes()))
        picture = np.load(io.BytesIO(server.post("/v1/render", {**request, "format": "npy"}).ok().body))
        errors.append(references.difference(picture, references.reference_of(scene)))
        assert errors[-1] < scene["threejs"], scene["name"]
    assert np.mean(errors) < 2.5


@pytest.mark.parametrize("first, second, expected", [((50, 2.6772, -79.7751), (50, 0, -82.7485), 2.0425),
                                                     ((50, 2.5, 0), (73, 25, -18), 27.1492)])
def test_the_measure_gives_the_values_that_sharma_published(first, second, expected):
    assert references.ciede2000(first, second) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("material", [{}, {"roughness": 0}, {"metallic": 1, "roughness": 1},
                                      {"metallic": 1, "roughness": 0.3}, {"clearcoat": 1},
                                      {"sheen_color": "white", "sheen_roughness": 0.5}])
def test_white_surfaces_and_their_hollows_vanish_in_a_furnace(server, even, material):
    objects = [{**each, "material": {"color": "white", **material}} for each in [*BALL_ON_BOX,
                                                                                 {"shape": "torus"}]]
    pixels = draw(server, {"objects": objects, "environment": even}, exposure=0.5)
    light = 2 * linear(pixels)[pixels[..., 3] == 255]
    assert 0.98 < light.min() and light.max() < 1.01


def test_the_ground_loses_the_form_factor_of_a_ball(server, even):
    """A ball of radius r whose centre is h up and d away hides r^2 h / d^3 of an even sky."""
    scene = {"objects": [ball(1, [0, 1, 0])], "environment": even, "ground": True}
    alpha = draw(server, scene, camera=FROM_ABOVE)[..., 3] / 255
    across = np.hypot(*np.meshgrid(*[(np.arange(64) - 31.5) / 8] * 2))
    error = (alpha - (1 + across ** 2) ** -1.5)[across > 1.2]
    assert abs(error).max() < 0.1 and abs(error).mean() < 0.015


@pytest.mark.parametrize("light, shadow_x", [
    ({"type": "directional", "direction": [1, -1, 0]}, 1.5),
    ({"type": "point", "position": [-1, 3, 0], "intensity": 9}, 1),
    ({"type": "point", "position": [-10, 16.5, 0], "intensity": 300}, 1),
    ({"type": "spot", "position": [-1, 3, 0], "direction": [1, -2, 0], "outer_angle": 55, "intensity": 9}, 1)])
def test_every_lamp_casts_a_soft_shadow_of_what_is_off_screen(server, light, shadow_x):
    camera = {**FROM_ABOVE, "eye": [0, 0.5, 0]}  # under the ball
    open_floor = {"objects": [WHITE_FLOOR], "lights": [light]}
    lit = linear(draw(server, open_floor, 128, camera=camera))[..., 0]
    share = linear(draw(server, {**open_floor, "objects": [WHITE_FLOOR, ball(0.4, [0, 1.5, 0])]}, 128,
                        camera=camera))[..., 0] / np.maximum(lit, 1e-3)
    row, column = share[64], round(63.5 + 16 * shadow_x)
    assert row[column] < 0.02 and row[column - 20] > 0.97
    assert np.count_nonzero((row > 0.1) & (row < 0.9) & (lit[64] > 0.05)) >= 2


def test_a_lamp_leaves_no_acne_on_a_convex_body(server):
    lights = [{"type": "directional", "direction": [-1, 0, 0]}]
    scene = {"objects": [{"shape": "sphere", "material": WHITE_FLOOR["material"]}], "lights": lights}
    normals = draw(server, scene, 128, outputs="normal")
    assert abs(linear(draw(server, scene, 128, antialias=1))[..., 0] - normals[..., 0].clip(0)).max() < 0.03


def test_a_ball_on_a_vast_floor_has_its_shadow(server):
    scene = {"objects": [{**WHITE_FLOOR, "scale": 1000}, ball(0.4, [0, 1.5, 0])],
             "lights": [{"type": "directional", "direction": [1, -1, 0]}]}
    row = linear(draw(server, scene, camera=FROM_ABOVE))[32, :, 0]
    assert row[44] < 0.02 and row[20] == pytest.approx(0.5 ** 0.5, abs=0.01)


@pytest.mark.parametrize("scale, offset", [(1e-6, 0), (1e7, 0), (1, 1e7)])
def test_the_picture_is_the_same_at_any_scale_and_place(server, scale, offset):
    def picture(**placement):
        scene = {"objects": [{"children": BALL_ON_BOX, **placement}], "environment": "daylight", "ground": True}
        return draw(server, scene).astype(int)

    assert abs(picture(scale=scale, translate=[offset] * 3) - picture()).max() <= 3


def test_a_matte_point_keeps_its_colour_as_the_camera_circles(server):
    scene = {"objects": [WHITE_FLOOR, ball(1, [-0.9, 1.2, 1.3])]}
    camera = {"orbit": {"target": [0, 0, 0], "distance": 6, "elevation": 85}}
    centres = draw(server, scene, 33, camera=camera, turntable=12)[:, 16, 16, 0]
    unshaded = draw(server, {"objects": [WHITE_FLOOR]}, 33, camera=camera)[16, 16, 0]
    assert np.ptp(centres) <= 1 and centres[0] < unshaded - 5


def test_kept_shadows_serve_only_the_scene_that_they_were_made_for(server):
    """A stored model keeps them, and a mesh in a request is prepared anew."""
    box = server.upload(b"v 0 1 0\nv 1 1 0\nv 1 1 1\nv 0 1 1\nf 1 4 3 2\n")
    inline = {"positions": [[0, 1, 0], [1, 1, 0], [1, 1, 1], [0, 1, 1]], "triangles": [[0, 3, 2], [0, 2, 1]]}
    changes = [{}, {}, {"translate": [0.5, 0, 0]}, {"opacity": 0.2}, {"material": {"color": "black"}}, {}]
    for change in changes:
        for environment in "studio", {"name": "studio", "rotate": 90}:
            stored, fresh = (draw(server, {"objects": [{**content, **change}], "environment": environment,
                                           "ground": {"height": 0}}, 24, camera=FROM_ABOVE)
                             for content in ({"model": box}, {"mesh": inline}))
            assert np.array_equal(stored, fresh), change


def test_no_other_output_depends_on_the_look(server):
    objects = [*BALL_ON_BOX, {"shape": "torus", "material": {"transmission": 1}}]
    for output in "depth", "normal", "id":
        arrays = [np.load(io.BytesIO(server.post("/v1/render", {
            "width": 40, "height": 40, "antialias": 1, "look": look, "outputs": ["color", output],
            "scene": {"objects": objects, "ground": True}}).ok().body))[output] for look in ("plain", "studio")]
        assert np.array_equal(*arrays)


def test_thin_glass_tints_the_background_and_reflects_four_percent(server, even):
    pane = {**WHITE_FLOOR, "material": {"color": "#ff8000", "transmission": 1, "roughness": 0}}
    pixel = linear(draw(server, {"objects": [pane], "environment": even}, camera=FROM_ABOVE,
                        background="#bcbcbc"))
    assert pixel[32, 32] == pytest.approx(0.04 + 0.96 * 0.5029 * np.array([1, 0.2159, 0]), abs=0.01)


def test_a_preview_has_a_shadow_that_ends_before_its_edge(server):
    model = b"v -1 0 -1\nv 1 0 -1\nv 0 0 1\nv 0 2 0\nf 1 2 3\nf 1 4 2\nf 2 4 3\nf 3 4 1\n"

    def alpha(query):
        return np.load(io.BytesIO(server.post(f"/v1/preview?size=96&format=npy&{query}", model).ok().body))[...,
                                                                                                            3]

    shadow = alpha("look=studio") * (alpha("look=studio&ground=false") == 0)
    assert shadow.max() > 40 and not shadow[[0, -1]].any() and not shadow[:, [0, -1]].any()
    assert np.array_equal(alpha("ground=true"), alpha("look=studio"))
    assert np.array_equal(alpha("look=plain&ground=true"), alpha(""))
