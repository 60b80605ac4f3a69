"""Where outputs go, for one input or many, and what a failure leaves."""
import os
import pty
import resource
import stat
import subprocess
from pathlib import Path

import numpy as np
import pytest
from command import FRUSTA, SMALL, TRIANGLE, files_in, filled, frusta, pixels, write, write_image


@pytest.mark.parametrize("remote", [False, True])
def test_a_folder_is_mirrored_past_a_bad_file(server, remote):
    for name in ("a.obj", "deep/er/B.OBJ", "z.obj", ".hidden.obj", "notes.txt"):
        write(f"in/{name}", TRIANGLE)
    write("in/bad.obj", "f 1 2 3\n")
    write("in/scene.json", filled())
    write("in/about.json", {"author": "unknown"})
    Path("in/loop").symlink_to(".")
    result = frusta("render", "in", "-o", "out", *SMALL, *(["--server", server.url] * remote), status=1)
    assert files_in("out") == ["a.png", "deep/er/B.png", "scene.png", "z.png"]
    first, last = result.stderr.splitlines()
    assert first.startswith("frusta: in/bad.obj: ") and last == "frusta: 1 of 5 files failed"


def test_many_files_at_once_give_the_pictures_that_each_gives_alone(models):
    frusta("render", models, "-o", "out", "--threads", 4, *SMALL)
    assert len(files_in("out")) == 7
    for name in ("house.obj", "maps.gltf", "pyramids.3mf"):
        alone = frusta("render", models / name, "-o", "-", "--threads", 1, *SMALL).stdout
        assert np.array_equal(pixels(Path("out", name).with_suffix(".png")), pixels(alone))


def test_inputs_with_one_stem_get_outputs_of_their_own():
    names = ("part.obj", "part.stl", "a/model.obj", "b/model.obj", "lone.obj")
    frusta("render", *(write(name, TRIANGLE) for name in names), "-o", "out", *SMALL)
    assert files_in("out") == ["a/model.obj.png", "b/model.obj.png", "lone.png", "part.obj.png", "part.stl.png"]


def test_an_output_never_replaces_an_input():
    write("chair.obj", "mtllib chair.mtl\nusemtl m\n" + TRIANGLE)
    write("chair.mtl", "newmtl m\nmap_Kd chair.png\n")
    write_image("chair.png", "red")
    frusta("render", "chair.obj", *SMALL)
    for output in ("chair.png", "./chair.obj"):
        assert "is an input" in frusta("render", "chair.obj", "-o", output, *SMALL, status=1).stderr
    assert pixels("chair.png").shape == (4, 4, 3) and pixels("chair.obj.png").shape == (32, 48, 4)


def test_mistaken_destinations_are_refused():
    inputs = [write(name, TRIANGLE) for name in ("a.obj", "b.obj")]
    Path("empty").mkdir()
    assert "give -o a folder" in frusta("render", *inputs, "-o", "one.png", status=1).stderr
    assert "empty: the folder has no file" in frusta("render", "empty", status=1).stderr
    assert "cannot write b.obj/a.png" in frusta("render", "a.obj", "-o", "b.obj/a.png", status=1).stderr
    assert files_in() == ["a.obj", "b.obj"]


def test_a_write_that_fails_half_way_leaves_the_old_file():
    write("a.obj", TRIANGLE)
    old = write("a.png", "precious")
    result = frusta("render", "a.obj", status=1,
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)))
    assert result.stderr == "frusta: a.obj: cannot write a.png: File too large\n"
    assert old.read_text() == "precious" and files_in() == ["a.obj", "a.png"]


def test_links_permissions_and_pipes_stay_what_they_are():
    write("a.json", filled())
    write("store/old.png", "old").chmod(0o640)
    Path("link.png").symlink_to("store/old.png")
    frusta("render", "a.json", "-o", "link.png")
    assert Path("link.png").is_symlink() and pixels("store/old.png").shape == (10, 10, 4)
    assert stat.S_IMODE(os.stat("store/old.png").st_mode) == 0o640

    os.mkfifo("pipe")
    with open(os.open("pipe", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        frusta("render", "a.json", "-o", "pipe")
        assert pixels(pipe.read()).shape == (10, 10, 4)


def on_a_terminal(*arguments, **options):
    screen, device = pty.openpty()
    subprocess.run([FRUSTA, *map(str, arguments)], stdout=device, stderr=device, timeout=120, **options)
    os.write(device, b"$")
    shown = b""
    while not shown.endswith(b"$"):
        shown += os.read(screen, 4096)
    os.close(screen)
    os.close(device)
    return shown.decode()


def test_a_terminal_gets_progress_and_never_a_picture():
    for name in "abc":
        write(f"in/{name}.obj", TRIANGLE)
    shown = on_a_terminal("render", "in", *SMALL)
    assert "] 1/3" in shown and "#] 3/3" in shown
    assert on_a_terminal("render", "in", *SMALL, "--quiet") == "$"
    assert "wrote a.png" in on_a_terminal("render", "in/a.obj", *SMALL)
    assert "give -o FILE" in on_a_terminal("render", "-", input=TRIANGLE.encode())
