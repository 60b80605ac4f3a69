"""Every format through the command: names, plates, folders, and other people's files."""
import gzip
import json
import os
import re
import zipfile
from pathlib import Path
from urllib.request import urlopen

import numpy as np
import pytest
from command import SMALL, frusta, pixels, write

ROOT = Path(__file__).resolve().parents[3]
BARE_OFF = "3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n"  # without its first word, it could be a table of points


def info(*arguments):
    return json.loads(frusta("info", *arguments).stdout)


def ask(url, body=None):
    with urlopen(url, body.encode() if isinstance(body, str) else body) as reply:
        return json.load(reply)


def test_a_name_settles_what_the_content_cannot(server):
    write("bare.off", BARE_OFF)
    Path("packed.off.gz").write_bytes(gzip.compress(BARE_OFF.encode()))
    for arguments in (["bare.off"], ["packed.off.gz"], ["bare.off", "--server", server.url]):
        assert info(*arguments)["format"] == "off"
    named, nameless = (ask(f"{server.url}/v1/assets{query}", BARE_OFF) for query in ("?name=bare.off", ""))
    assert (named["format"], nameless["format"]) == ("off", "xyz")
    assert ask(f"{server.url}/v1/assets/{named['id']}")["triangles"] == 1
    misnamed = ask(f"{server.url}/v1/assets?name=a.xyz", "OFF\n" + BARE_OFF)
    assert misnamed["format"] == "off"


def test_a_name_picks_one_of_the_models_in_a_zip(server):
    with zipfile.ZipFile("two.zip", "w") as archive:
        archive.writestr("a.obj", "v 0 0 0\n")
        archive.writestr("in/b.off", "OFF\n" + BARE_OFF)
    for query, format in (("", "obj"), ("?name=in/b.off", "off")):
        asset = ask(f"{server.url}/v1/assets{query}", Path("two.zip").read_bytes())
        assert asset["format"] == format and bool(asset["warnings"]) == (not query)


def test_a_folder_gives_its_models_in_any_format_and_in_gzip():
    write("scans/a.pts", "0 0 0\n1 1 1\n")
    write("scans/notes.txt", "0 0 0\n1 1 1\n")
    Path("scans/b.OFF.gz").write_bytes(gzip.compress(BARE_OFF.encode()))
    Path("scans/log.gz").write_bytes(gzip.compress(b"text"))
    frusta("render", "scans", *SMALL, "-o", "out/")
    assert sorted(os.listdir("out")) == ["a.png", "b.png"]


def test_the_page_of_formats_names_each_one():
    page = (ROOT / "docs/formats.md").read_text()
    assert [name for name in info()["formats"] if f"`{name}`" not in page] == []


def test_a_preview_shows_the_first_plate_and_an_object_all():
    """The fuzzer's seed is a square on each of two plates, 9 apart."""
    names_and_parts = ["3D/3dmodel.model", *re.split(r"\n--file (.*)\n",
                                                     (ROOT / "tests/fuzz/seeds/3mf/project.txt").read_text())]
    with zipfile.ZipFile("a.3mf", "w") as archive:
        for name, part in zip(names_and_parts[::2], names_and_parts[1::2]):
            archive.writestr(name, part)
    assert info("a.3mf")["plates"] == 2

    def covered(*arguments):
        return pixels(frusta("render", *arguments, *SMALL, "-o", "-").stdout)[..., 3] > 0

    first, chosen, both = (covered("a.3mf", "--view", "top", *plate)
                           for plate in ([], ["--plate", "1"], ["--plate", "all"]))
    assert np.array_equal(first, chosen) and first[16, 24] and not both[16, 24]
    assert "no plate 3, as the model has 2" in frusta("render", "a.3mf", "--plate", "3", status=1).stderr
    for plate, sides in (({}, [True, True]), ({"plate": 1}, [True, False]), ({"plate": 2}, [False, True])):
        write("r.json", {"camera": {"eye": [6.5, 2, 20], "target": [6.5, 2, 0]},
                         "scene": {"objects": [{"model": "a.3mf", **plate}]}})
        assert [half.any() for half in np.hsplit(covered("r.json"), 2)] == sides


@pytest.mark.parametrize("folder", ["3mf", "gzip", "las", "off", "pcd", "urdf", "xyz"])
def test_public_files_are_as_other_readers_found_them(folder):
    if "FRUSTA_TEST_DATA" not in os.environ:
        pytest.skip("FRUSTA_TEST_DATA is not set")
    root = Path(os.environ["FRUSTA_TEST_DATA"], "models/more")
    listed = [json.loads(line) for line in (root / "expected.jsonl").read_text().splitlines()]
    cases = [each for each in listed if each["file"].startswith(folder + "/")]
    assert cases
    for expected in cases:
        path = root / expected["file"]
        if folder == "urdf" and "dae" not in info()["formats"] and ".dae" in str(expected["with"]):
            continue
        found = info(path)
        boxes = 1 if path.name == "racecar.urdf" else 0  # which the figures leave out
        assert found["triangles"] == expected.get("triangles", 0) + 12 * boxes, path
        assert found["points"] == expected.get("points", 0), path
        assert np.ptp(found["bounds"], axis=0) == pytest.approx(expected["extents"], rel=1e-4), path
        assert found.get("plates") == expected.get("plates") and "missing" not in str(found["warnings"]), path
