"""Materials, textures and buffers beside a model."""
import numpy as np
import pytest
from command import SMALL, frusta, pixels, write, write_image

TEXTURED = "usemtl m\nv -1 -1 0\nv 1 -1 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n"


def write_model(folder, texture, library="a.mtl"):
    write(f"{folder}/a.obj", f"mtllib {library}\n{TEXTURED}")
    write(f"{folder}/{library}", f"newmtl m\nKd 1 1 1\nmap_Kd {texture}\n")


def is_green(pixel):
    return pixel[1] > 2 * max(int(pixel[0]), int(pixel[2]))


def draws_green(*arguments):
    result = frusta("render", *arguments, *SMALL, "-o", "-")
    return is_green(pixels(result.stdout)[16, 24]) and result.stderr == ""


@pytest.mark.parametrize("written, stored", [
    ("leaf.png", "leaf.png"),
    ("-s 2 2 2 green leaf.png", "green leaf.png"),
    ("maps\\Leaf.PNG", "Maps/leaf.png"),
    ("green%20leaf.png", "green leaf.png"),
    ("C:\\Users\\author\\maps\\leaf.png", "maps/leaf.png"),
    ("/home/author/leaf.png", "textures/leaf.png"),
    ("blätter;1.png", "blätter;1.png"),
])
def test_a_texture_is_found_as_its_author_named_it(server, written, stored):
    write_model("tree", written)
    write_image(f"tree/{stored}", "lime")
    assert draws_green("tree/a.obj") and draws_green("tree/a.obj", "--server", server.url)


def test_a_library_in_a_folder_may_refer_to_its_neighbour():
    write_model("tree", "../maps/leaf.png", "materials/a.mtl")
    write_image("tree/maps/leaf.png", "lime")
    assert draws_green("tree/a.obj")


@pytest.mark.parametrize("absolute", [False, True])
def test_a_model_reaches_outside_its_folder_only_when_allowed(tmp_path, absolute):
    write_image("private/leaf.png", "lime")
    write_model("tree", tmp_path / "private/leaf.png" if absolute else "../private/leaf.png")
    result = frusta("render", "tree/a.obj", *SMALL)
    assert "leaf.png" in result.stderr and "--side-files" in result.stderr
    assert not is_green(pixels("a.png")[16, 24])
    assert draws_green("tree/a.obj", "--side-files", "private")


@pytest.mark.parametrize("robot, marker, found", [
    ("arm/urdf", None, True), ("arm/a/b", "arm/package.xml", True), ("arm/other", None, True),
    ("arm/a/b", None, False),
])
def test_a_robot_brings_the_meshes_of_its_package(server, robot, marker, found):
    write_model("arm/meshes", "leaf.png")
    write_image("arm/meshes/leaf.png", "lime")
    write(marker or "arm/unused", "")
    write(f"{robot}/r.urdf", '<robot><link name="a"><visual><geometry>'
                             '<mesh filename="package://arm/meshes/a.obj"/></geometry></visual></link></robot>')
    if found:
        assert draws_green(f"{robot}/r.urdf", "--up", "y")
        assert draws_green(f"{robot}/r.urdf", "--up", "y", "--server", server.url)
    else:
        assert "meshes are missing" in frusta("render", f"{robot}/r.urdf", status=1).stderr


def test_two_models_keep_their_own_side_files(server):
    for folder, color in (("left", "lime"), ("right", "red")):
        write_model(folder, "leaf.png")
        write_image(f"{folder}/leaf.png", color)
    objects = [{"model": f"{folder}/a.obj", "translate": [x, 0, 0], "material": {"shading": "unlit"}}
               for folder, x in (("left", -1), ("right", 1))]
    write("both.json", {"camera": {"orbit": "front"}, "scene": {"objects": objects}})
    for place in ([], ["--server", server.url]):
        frusta("render", "both.json", *SMALL, *place)
        assert pixels("both.png")[16, [13, 35]].tolist() == [[0, 255, 0, 255], [255, 0, 0, 255]]


def test_a_gltf_brings_its_buffer_and_images(server, models):
    here, there = (frusta("render", models / "maps.gltf", *SMALL, "-o", "-", *place)
                   for place in ([], ["--server", server.url]))
    assert here.stderr == there.stderr == ""
    assert np.array_equal(pixels(here.stdout), pixels(there.stdout))
    (models / "square.bin").unlink()
    error = frusta("render", models / "maps.gltf", status=1).stderr
    assert "square.bin" in error and "--side-files" in error
