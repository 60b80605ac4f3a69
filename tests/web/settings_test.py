"""The Render tab's controls for looks, formats, motion and what a model's file offers."""
import base64
import json
import struct

import numpy as np
import pytest
from selenium.webdriver import Keys

BOX = {"width": 40, "height": 30, "scene": {"objects": [{"shape": "box"}]}}
ARM = """<robot name="arm"><link name="base"/>
<link name="arm"><visual><origin xyz="1 0 0"/><geometry><box size="2 0.2 0.2"/></geometry></visual></link>
<joint name="&lt;b&gt;elbow" type="continuous">
<parent link="base"/><child link="arm"/><axis xyz="0 0 1"/></joint></robot>"""


def moving_triangle():
    """White, or green in its variant, and two seconds on its way along x."""
    data = struct.pack("<17f", 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 0.5, 0, 0)
    green = {"KHR_materials_variants": {"mappings": [{"material": 0, "variants": [0]}]}}
    return json.dumps({
        "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "extensions": green}]}],
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [0, 1, 0, 1], "metallicFactor": 0}}],
        "extensions": {"KHR_materials_variants": {"variants": [{"name": "lime"}]}},
        "animations": [{"name": "slide", "samplers": [{"input": 1, "output": 2}],
                        "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}]}],
        "buffers": [{"byteLength": len(data), "uri": "data:;base64," + base64.b64encode(data).decode()}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "accessors": [{"bufferView": 0, "byteOffset": offset, "componentType": 5126, "count": n, "type": kind}
                      for offset, n, kind in [(0, 3, "VEC3"), (36, 2, "SCALAR"), (44, 2, "VEC3")]]}).encode()


def show_model(page, server, data):
    return page.show({**BOX, "scene": {"objects": [{"model": server.upload(data)}]}})


def offered(title):
    return f"#model-controls [title='{title}'] > :last-child"


def middle_of_mask(pixels):
    return np.argwhere(pixels[..., 3] > 127).mean(0)[::-1]


def test_the_light_s_controls_write_the_request_and_plain_undoes_them(page):
    page.show(BOX).redrawn_by(page.choose, "#environment", "Room").redrawn_by(page["#ground"].click)
    assert page.chosen("#look") == "Studio" and page.pixels()[0, 0, 3] < 255
    assert page.redrawn_by(page["#backdrop"].click).pixels()[0, 0, 3] == 255
    page.redrawn_by(page.choose, "#tone-mapping", "AgX").redrawn_by(page["#exposure"].send_keys, Keys.END)
    page.redrawn_by(page.choose, "#look", "Traced").redrawn_by(page.choose, "#samples", "4")
    scene = {**BOX["scene"], "environment": {"name": "room", "visible": True}, "ground": True}
    assert page.request == {**BOX, "look": "traced", "samples": 4, "tone_mapping": "agx", "exposure": 8,
                            "scene": scene}
    assert page.redrawn_by(page.choose, "#look", "Plain").request["scene"] == BOX["scene"]
    assert not page["#samples"].is_displayed() and not page["#ground"].is_selected()


def test_a_dropped_environment_lights_the_scene(page, tmp_path):
    file = tmp_path / "red.hdr"
    file.write_bytes(b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n" + b"\x80\0\0\x81" * 8)
    red, green, blue, _ = page.show(BOX).redrawn_by(page.drop, file).pixels()[15, 20].astype(int)
    assert red > 100 + max(green, blue) and page.chosen("#environment") == "Your own"
    assert 'file=@"red.hdr"' in page.copied_by("#copy-render")


def test_a_turntable_in_each_format_and_the_outputs_that_need_frames(page):
    page.show(BOX).redrawn_by(page.choose, "#format", "JPEG").redrawn_by(page.choose, "#motion", "Turntable")
    for title, ending in ("PNG", "png"), ("WebP", "webp"), ("tar", "tar"):
        page.redrawn_by(page.choose, "#format", title)
        assert page["#save"].get_attribute("download") == f"out.{ending}"
    for title in "Flow", "Amodal masks", "Distance", "Object position":
        shown = page.redrawn_by(page.choose, "#output", title).pixels()
        assert (shown[15, 20, 3], shown[0, 0, 3]) == (255, 0), title
    assert page.show({**BOX, "outputs": "annotations", "format": "npy"}).pixels()[15, 20, 3] == 255


def test_an_animation_is_scrubbed_and_played_and_a_variant_chosen(page, server):
    show_model(page, server, moving_triangle()).redrawn_by(page.choose, offered("Animation"), "slide")
    start = middle_of_mask(page.pixels())
    page.redrawn_by(page[offered("Time")].send_keys, Keys.PAGE_UP)
    assert page.request["time"] == 0.2
    assert middle_of_mask(page.redrawn_by(page[offered("Time")].send_keys, Keys.END).pixels())[0] > start[0] + 3
    request = page.redrawn_by(page.choose, "#motion", "Animation").request
    assert len(request["time"]) / request["fps"] == 2 and not page[offered("Time")].is_displayed()
    page.redrawn_by(page.choose, "#motion", "Still").redrawn_by(page.choose, offered("Variant"), "lime")
    red, green, blue, _ = page.pixels()[int(start[1]), int(start[0])].astype(int)
    assert green > 60 + max(red, blue)
    assert not page.show(BOX).has("#model-controls *")


def test_a_pixel_of_an_animation_is_that_of_its_first_frame(page, server):
    scene = {"objects": [{"model": server.upload(moving_triangle()), "animation": 0}]}
    request = {**BOX, "scene": scene, "time": [0, 2]}
    depth = server.post("/v1/render", {**request, "outputs": "depth", "format": "json"}).ok().json()["depth"]
    first = np.reshape(depth, (2, 30, 40))[0]
    y, x = np.argwhere(first > 0).mean(0).astype(int)
    page.show(request).drag(page.on_screen("#picture", [40, 30], [x, y]))
    facts = page.settle("#pixel-facts dl").facts("#pixel-facts")
    assert facts["depth"] == pytest.approx([first[y, x]], rel=1e-3) and facts["pixel"] == [x, y]


def test_a_joint_turns_its_link(page, server):
    rest = show_model(page, server, ARM.encode()).pixels()
    page.redrawn_by(page[offered("<b>elbow")].send_keys, Keys.PAGE_UP)
    assert page.request["scene"]["objects"][0]["joints"] == {"<b>elbow": 0.63}
    assert (page.pixels() != rest).any() and not page.has("#model-controls b")
