"""frusta test."""
import json
import os
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from command import files_in, filled, frusta, pixels, write
from PIL import Image


def run(*flags, status=0):
    """The lines that it prints, and its errors."""
    result = frusta("test", "suite", *flags, status=status)
    return result.stdout.decode().splitlines(), result.stderr


def write_golden(changes):
    """The golden image of a red frame, written by another encoder, with some pixels changed."""
    write("suite/a.json", filled())
    golden = np.full((10, 10, 4), [255, 0, 0, 255], np.uint8)
    for place, color in changes.items():
        golden[place] = color
    Image.fromarray(golden).save("suite/a.png")


def test_update_writes_what_is_missing_and_leaves_what_passes():
    write_golden({})
    write("suite/deep/b.json", filled("blue"))
    before = Path("suite/a.png").read_bytes()
    lines, errors = run(status=1)
    assert lines == ["ok      suite/a.json", "FAILED  suite/deep/b.json", "1 passed, 1 failed"]
    assert "suite/deep/b.png is missing; --update writes it" in errors
    assert run("--update")[0][-1] == "1 passed, 0 failed, 1 updated"
    assert files_in("suite") == ["a.json", "a.png", "deep/b.json", "deep/b.png"]
    assert Path("suite/a.png").read_bytes() == before and (pixels("suite/deep/b.png") == [0, 0, 255, 255]).all()
    assert run("--quiet") == (["2 passed, 0 failed"], "")


def test_a_failure_leaves_pictures_that_a_pass_removes():
    write_golden({(2, 3): [255, 9, 0, 255], (7, 7): [255, 0, 0, 254]})
    assert "1 of 100 pixels (1%) differ, by up to 9 levels" in run("--tolerance", 1, status=1)[1]
    difference = pixels("suite/a.diff.png")
    assert np.argwhere((difference == [255, 0, 0]).all(axis=2)).tolist() == [[2, 3]]
    assert np.argwhere((difference == [255, 200, 0]).all(axis=2)).tolist() == [[7, 7]]
    assert (pixels("suite/a.actual.png") == [255, 0, 0, 255]).all()
    run("--tolerance", 9)
    run("-o", "failures", status=1)
    assert files_in() == ["failures/a.actual.png", "failures/a.diff.png", "suite/a.json", "suite/a.png"]


@pytest.mark.parametrize("flags, status", [
    ([], 1), (["--tolerance", 8], 1), (["--tolerance", 9], 0), (["--max-different", 1.9], 1),
    (["--max-different", "2%"], 0), (["--max-different", 1, "--tolerance", 1], 0),
])
def test_the_tolerances_are_exact(flags, status):
    write_golden({(2, 3): [255, 9, 0, 255], (7, 7): [255, 0, 0, 254]})
    run(*flags, status=status)


def test_all_sixteen_bits_of_a_depth_count():
    write("suite/a.json", filled(outputs=["depth"]))
    Image.fromarray(np.full((10, 10), 4001, np.uint16)).save("suite/a.png")
    assert "by up to 1 level;" in run(status=1)[1]
    run("--tolerance", 1)


def test_every_frame_of_an_animation_counts():
    camera = filled()["camera"]
    request = filled(frames=[camera] * 3)
    del request["camera"]
    write("suite/a.json", request)
    run("--update")
    write("suite/a.json", {**request, "compression": "small"})
    run()
    write("suite/a.json", {**request, "frames": [camera, camera, {**camera, "eye": [1, 0, 5]}]})
    assert "frame 2: 50 of 100 pixels" in run(status=1)[1]
    write("suite/a.json", {**request, "frames": [camera] * 2})
    assert "frames is 2, and in the golden file 3" in run(status=1)[1]


def test_other_replies_and_routes_are_compared_by_their_bytes():
    write("suite/depth.json", filled(outputs=["depth"], format="npy"))
    write("suite/point.trace.json", {"camera": {"eye": [0, 0, 2]}, "points": [[0, 0, 0]]})
    run("--update")
    assert files_in("suite") == ["depth.json", "depth.npy", "point.trace.json", "point.trace.reply.json"]
    write("suite/point.trace.json", {"camera": {"eye": [0, 0, 3]}, "points": [[0, 0, 0]]})
    assert run(status=1)[0][-1] == run(status=1)[0][-1] == "1 passed, 1 failed"


def test_a_damaged_or_resized_golden_file_fails_clearly():
    write_golden({})
    whole = Path("suite/a.png").read_bytes()
    for size in (0, 20, 40, len(whole) - 20):
        write("suite/a.png", whole[:size])
        assert "the golden file: " in run(status=1)[1]
    Image.new("RGBA", (5, 10)).save("suite/a.png")
    assert "is 10x10 in 8 bits, and the golden one 5x10" in run(status=1)[1]


def test_update_keeps_an_input_that_has_the_name_of_the_golden_file():
    write_golden({})
    write("suite/a.json", filled("blue", background={"image": "a.png"}))
    assert "both an input and the golden file" in run("--update", status=1)[1]
    assert (pixels("suite/a.png") == [255, 0, 0, 255]).all()


def test_an_empty_suite_does_not_pass():
    Path("suite").mkdir()
    assert "has no file" in run(status=1)[1]


def test_the_junit_report_holds_any_name():
    write_golden({})
    write('suite/b <&> "c".json', filled())
    write(os.fsdecode(b"suite/d\xe9\x01.json"), filled(width=0))
    frusta("test", "suite", "--junit", "report.xml", status=1)
    suite = ElementTree.parse("report.xml").find("testsuite")
    assert [suite.get(count) for count in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert [(case.get("name"), [child.tag for child in case]) for case in suite] == [
        ("a", []), ('b <&> "c"', ["failure"]), ("dé?", ["error"])]
    assert suite.find("testcase/error").get("message").startswith("/width: ")


def test_a_server_gives_the_golden_pixels_of_the_project(server, source):
    frusta("test", source / "tests/golden", "--server", server.url, "-o", "failures")


def test_a_reply_may_gain_keys_but_not_change_or_lose_values():
    write("suite/map.homography.json",
          {"from": [0, 0, 1, 0, 0, 1], "to": [0, 0, 2, 0, 0, 2], "model": "affine"})
    frusta("test", "suite", "--update")
    golden = Path("suite/map.homography.reply.json")
    reply = json.loads(golden.read_text())
    write(golden, {"matrix": reply["matrix"]})
    frusta("test", "suite")
    for changed, cause in [({"gone": None}, "/gone is missing"),
                           ({"matrix": reply["matrix"][:2]}, "/matrix differs"),
                           ({"matrix": [[3, 0, 0], *reply["matrix"][1:]]}, "/matrix/0/0 differs")]:
        write(golden, {**reply, **changed})
        result = frusta("test", "suite", status=1)
        assert cause in result.stdout.decode() + result.stderr
