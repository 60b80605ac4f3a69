"""One input: what is drawn, here and on a server."""
import json
from pathlib import Path

import numpy as np
import pytest
from command import SMALL, TRIANGLE, files_in, filled, frusta, pixels, write, write_image
from frustad import BUNNY
from PIL import Image


def test_the_bunny_has_the_defaults_of_the_preview(server):
    assert frusta("render", BUNNY).stderr == ""
    assert np.array_equal(pixels("bunny.png"), pixels(server.post("/v1/preview", BUNNY.read_bytes()).ok().body))


@pytest.mark.parametrize("flags, query", [
    (["--background", "#203040", "--color=red"], "background=%23203040&color=red"),
    (["--azimuth", "-70", "--elevation", "5", "--up", "x"], "azimuth=-70&elevation=5&up=x"),
    (["--view", "top", "--projection", "perspective"], "view=top&projection=perspective"),
    (["--wireframe", "--antialias", "1"], "wireframe=true&antialias=1"),
    (["--edges", "blue", "--edges", "black"], "edges=black"),
    (["--wireframe", "--line-width", "3", "--compression", "small"], "wireframe=true&line_width=3"),
])
def test_flags_are_the_options_of_the_preview(server, models, flags, query):
    expected = server.post(f"/v1/preview?width=48&height=32&{query}", (models / "pawn.stl").read_bytes()).ok()
    for place in ([], ["--server", server.url]):
        drawn = frusta("render", models / "pawn.stl", *SMALL, *flags, *place, "-o", "-").stdout
        assert np.array_equal(pixels(drawn), pixels(expected.body))


def test_point_size_sets_the_side_of_a_point():
    write("two.xyz", "0 0 0\n1 0 0\n")
    frusta("render", "two.xyz", "--size", "64", "--antialias", "1", "--margin", "0.2", "--point-size", "5")
    assert (pixels("two.png")[..., 3] > 0).sum() == 2 * 5 * 5


def test_fps_sets_the_duration_of_a_frame(models):
    frusta("render", models / "pawn.stl", *SMALL, "--turntable", "2", "--fps", "4", "-o", "turn.png")
    assert Image.open("turn.png").info["duration"] == 250


def test_standard_input_goes_to_standard_output():
    assert pixels(frusta("render", "-", *SMALL, input=TRIANGLE.encode()).stdout).shape == (32, 48, 4)
    assert (pixels(frusta("render", input=json.dumps(filled()).encode()).stdout) == [255, 0, 0, 255]).all()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_request_finds_its_files_from_its_own_folder(encoding):
    write_image("images/grün.png", "lime")
    request = filled("white")
    request["scene"]["objects"][0]["material"]["texture"] = "../images/grün.png"
    write("scenes/box.json", json.dumps(request, ensure_ascii=False).encode(encoding))
    frusta("render", "scenes/box.json")
    assert (pixels("box.png") == [0, 255, 0, 255]).all()


def test_a_request_may_name_an_asset_of_the_server(server):
    write("a.json", {"scene": {"objects": [{"model": server.upload(TRIANGLE.encode())}]}})
    frusta("render", "a.json", "--server", server.url)
    assert pixels("a.png")[256, 256, 3] == 255


def test_flags_replace_the_fields_of_a_request():
    write("a.json", {**filled(), "camera": {}, "background": "blue"})
    frusta("render", "a.json", "--width", 40, "--background", "#0f0")
    assert pixels("a.png").shape == (10, 40, 4)
    assert list(pixels("a.png")[0, 0]) == [0, 255, 0, 255]
    assert "a.json: --width: " in frusta("render", "a.json", "--width", "wide", status=1).stderr
    assert "--view is for models" in frusta("render", "a.json", "--view", "top", status=1).stderr


def test_flags_leave_a_large_mesh_as_it_is():
    positions = np.random.default_rng(1).random((3000, 3)).tolist()
    request = {"width": 40, "height": 40, "scene": {"objects": [{"mesh": {"positions": positions}}]}}
    plain, replaced = (frusta("render", *flags, input=json.dumps(request).encode()).stdout
                       for flags in ([], ["--width", 40]))
    assert pixels(plain).any() and np.array_equal(pixels(plain), pixels(replaced))


def test_the_name_of_the_output_chooses_the_format(models):
    write("both.json", filled(outputs=["depth", "id"]))
    frusta("render", "both.json")
    assert np.allclose(np.load("both.npz")["depth"], 4)
    assert "both.json" in frusta("render", "both.json", "-o", "both.png", status=1).stderr

    write("depth.json", filled(outputs=["depth"], format="npz"))
    frusta("render", "depth.json", "-o", "depth.npy")
    frusta("render", "depth.json", "-o", "depth.png")
    assert np.allclose(np.load("depth.npy"), 4) and (pixels("depth.png") == 4000).all()

    frusta("render", models / "gem.ply", *SMALL, "-o", "gem.JPG")
    frusta("render", models / "gem.ply", *SMALL, "-o", "named.png", "--format", "jpeg")
    frusta("render", models / "gem.ply", *SMALL, "-o", "spin.png", "--turntable", 3)
    assert Image.open("gem.JPG").format == Image.open("named.png").format == "JPEG"
    assert Image.open("spin.png").n_frames == 3
    assert "gif" in frusta("render", models / "gem.ply", "-o", "gem.gif", status=1).stderr


@pytest.mark.parametrize("name, content, message", [
    ("cut.json", '{"width": 8,\n"scene": {', "line 2"),
    ("key.json", {**filled(), "widht": 3}, "/widht: "),
    ("lost.json", {"scene": {"objects": [{"model": "lost.obj"}]}}, "/scene/objects/0/model: lost.obj: No such"),
    ("index.obj", TRIANGLE + "f 1 2 9\n", "line 5"),
    ("empty.stl", "", "empty"),
])
def test_errors_name_the_file_and_the_cause(server, name, content, message):
    write(name, content)
    here = frusta("render", name, status=1)
    program, file, cause = here.stderr.split(": ", 2)
    assert (program, file) == ("frusta", name) and message in cause
    assert here.stdout == b"" and files_in() == [name]
    assert frusta("render", name, "--server", server.url, status=1).stderr == here.stderr


def test_a_name_cannot_command_the_terminal():
    result = frusta("render", "a\033[2J\n.obj", status=1)
    assert result.stderr == "frusta: a?[2J?.obj: No such file or directory\n"


def test_warnings_are_shown_unless_quiet(server):
    write("a.obj", "mtllib grün%41.mtl\nusemtl m\n" + TRIANGLE)
    warned = frusta("render", "a.obj", *SMALL).stderr
    assert warned.startswith("frusta: a.obj: warning: ") and "grün%41.mtl" in warned
    assert frusta("render", "a.obj", *SMALL, "--server", server.url).stderr == warned
    assert frusta("render", "a.obj", *SMALL, "-q").stderr == ""


@pytest.mark.parametrize("flag, value", [("--max-pixels", "1K"), ("--max-triangles", 5), ("--max-body", 100),
                                         ("--max-memory", "64K"), ("--timeout", "0.000001")])
def test_limits_name_their_flags(models, flag, value):
    assert flag in frusta("render", models / "pawn.stl", flag, value, status=1).stderr
    assert not Path("pawn.png").exists()
