"""Dropped files, and the curl commands that repeat what the page did with them."""
import hashlib
import json
import os
import subprocess
import zipfile

import numpy as np
import pytest
from browser import pixels_of, until
from frustad import Frustad

SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n"
ODD_NAME = "<img src=x onerror=alert(1)> it's $HOME; é,.obj"


@pytest.fixture
def green_square(tmp_path):
    (tmp_path / "kit").mkdir()
    files = {ODD_NAME: "mtllib café.mtl\nusemtl green\n" + SQUARE, "café.mtl": "newmtl green\nKd 0 1 0\n"}
    for name, text in files.items():
        (tmp_path / "kit" / name).write_text(text, encoding="utf-8")
    return [tmp_path / "kit" / name for name in files]


def is_green(pixels):
    red, green, blue, _ = pixels[len(pixels) // 2, len(pixels[0]) // 2].astype(int)
    return green > 100 + max(red, blue)


def shell(command, folder, **variables):
    environment = {**os.environ, "no_proxy": "127.0.0.1", **variables}
    subprocess.run(["sh", "-e"], input=command.encode(), cwd=folder, env=environment, check=True)
    return pixels_of((folder / "out.png").read_bytes())


def test_a_model_alone_is_named_and_its_missing_file_too(page, green_square):
    page.redrawn_by(page.drop, green_square[0])
    asset = hashlib.sha256(green_square[0].read_bytes()).hexdigest()
    assert page.request["scene"]["objects"] == [{"model": asset}]
    assert page.text("#model-facts").startswith(f"{ODD_NAME} · 2 triangles") and not page.has("#model-facts *")
    assert "café.mtl" in page.text("#render-warnings")
    assert not is_green(page.pixels()) and not page["#drop"].is_displayed()


def test_a_depth_cameras_cloud_is_shown_with_its_y_down(page, tmp_path):
    header = "FIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nWIDTH 2\nHEIGHT 1\nPOINTS 2\nDATA ascii\n"
    (tmp_path / "frame.pcd").write_text(header + "0 0 5\n1 1 6\n")
    page.redrawn_by(page.drop, tmp_path / "frame.pcd")
    assert page.request["camera"]["orbit"]["up"] == [0, -1, 0]


def test_several_files_a_folder_and_a_zip_are_drawn_and_copied_as_curl(page, server, green_square, tmp_path):
    with zipfile.ZipFile(tmp_path / "kit.zip", "w") as archive:
        for path in green_square:
            archive.write(path, path.name)
    for dropped in green_square, [tmp_path / "kit"], [tmp_path / "kit.zip"]:
        shown = page.redrawn_by(page.drop, *dropped).pixels()
        assert is_green(shown)
        server.request("DELETE", "/v1/assets/" + page.request["scene"]["objects"][0]["model"]).ok()
        copied = shell(page.copied_by("#copy-render"), dropped[0].parent)
        assert np.array_equal(copied[..., 3], shown[..., 3]) and is_green(copied)


def test_a_robots_folder_and_a_scan_that_needs_its_name_are_drawn(page, green_square, tmp_path):
    green_square[0].rename(tmp_path / "kit/plate.obj")
    (tmp_path / "kit/r.urdf").write_text('<robot><link name="a"><visual><geometry><box size="0 0 0"/>'
                                         "</geometry></visual><visual><geometry>"
                                         '<mesh filename="package://kit/plate.obj"/>'
                                         "</geometry></visual></link></robot>")
    assert is_green(page.redrawn_by(page.drop, tmp_path / "kit").pixels())
    assert "14 triangles" in page.text("#model-facts")
    (tmp_path / "water.xyz").write_text("2\nwater\nO 0 0 0\nH 1 0 0\n")
    page.redrawn_by(page.drop, tmp_path / "water.xyz")
    assert "2 points" in page.text("#model-facts")


def test_a_chosen_model_is_uploaded_again_after_eviction(page, server, green_square):
    page.expected_statuses = {404}
    page.redrawn_by(page["#model-files"].send_keys, "\n".join(map(str, green_square)))
    server.request("DELETE", "/v1/assets/" + page.request["scene"]["objects"][0]["model"]).ok()
    assert is_green(page.redrawn_by(page["#view"].send_keys, "+").pixels())


def test_a_broken_model_is_named_and_the_request_stays(page, tmp_path):
    page.expected_statuses = {400}
    (tmp_path / ODD_NAME).write_text(SQUARE + "f 1 2 9\n")
    request = {"width": 8, "height": 8}
    page.show(request).drop(tmp_path / ODD_NAME)
    problem = until(lambda: page.text("#render-problem"))
    assert problem.startswith(ODD_NAME) and "line 6" in problem and not page.has(".problem *")
    assert page.request == request and page.text("#model-facts") == ""


def test_a_request_file_opens_in_any_encoding(page, tmp_path):
    for width, encoding in enumerate(["utf-8-sig", "utf-16", "latin-1"], 10):
        request = {"width": width, "scene": {"meshes": {"é": {"positions": [0, 0, 0]}}}}
        (tmp_path / "scene.json").write_text(json.dumps(request, ensure_ascii=False), encoding=encoding)
        assert page.redrawn_by(page.drop, tmp_path / "scene.json").request == request


def test_a_token_is_asked_for_kept_and_never_copied(blank, build, green_square):
    blank.expected_statuses = {401}
    with Frustad(build, "--token", "sesame") as server:
        page = blank.open(server.url)
        until(lambda: page.has("#token-dialog[open]"))
        page.press("barley\n")
        until(lambda: "wrong" in page.text("#token-note"))
        page.press("sesame\n")
        page.settle().driver.refresh()
        command = page.redrawn_by(page.drop, *green_square).copied_by("#copy-render")
        assert "sesame" not in command
        assert is_green(shell(command, green_square[0].parent, FRUSTA_TOKEN="sesame"))


def test_without_a_clipboard_the_command_is_offered_selected(fresh):
    fresh.run("delete Navigator.prototype.clipboard")
    fresh["#copy-render"].click()
    until(lambda: fresh.has("#copy-dialog[open]"))
    assert fresh.run("return getSelection().toString()").startswith("curl ")
