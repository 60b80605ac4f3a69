"""Other people's files, against the counts and sizes that other readers gave."""
import json
import os
from pathlib import Path

import numpy as np
import pytest

FOLDER = Path(os.environ.get("FRUSTA_TEST_DATA", "/nonexistent")) / "models/more"
if not FOLDER.is_dir():
    pytest.skip("FRUSTA_TEST_DATA does not name the public models", allow_module_level=True)

CASES = [json.loads(line) for line in (FOLDER / "expected.jsonl").read_text().splitlines()]
METRES = {"millimeter": 0.001, "centimeter": 0.01, "inch": 0.0254, "foot": 0.3048, "meter": 1}


def upload(server, case):
    names = [case["file"], *case.get("with", [])]
    files = {f"file{i}": (name, (FOLDER / name).read_bytes()) for i, name in enumerate(names)}
    return server.post_form("/v1/assets", {}, files).ok().json()


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file_has_its_counts_size_axes_and_units(server, case):
    asset = upload(server, case)
    kind = case["file"].partition("/")[0]
    is_cad = kind in ("step", "iges")
    if is_cad:  # the count is only that of one tessellation
        assert asset["triangles"] == pytest.approx(case["triangles"], rel=0.3)
        assert asset["units"] == "millimeter"
    elif "primitives_not_counted" in case:
        assert asset["triangles"] > case["triangles"]
    elif "painted_triangles" in case:  # painting splits them
        assert asset["triangles"] >= case["triangles"]
    else:
        assert asset["triangles"] == case.get("triangles", 0)
    if "points" in case:
        assert asset["points"] == case["points"]

    extents, expected = np.ptp(asset["bounds"], axis=0), np.array(case["extents"])
    compared = [0, 2] if "morph targets" in case.get("note", "") else [0, 1, 2]
    tolerance = (3e-3 if is_cad else 1e-4) * expected.max()
    assert extents[compared] == pytest.approx(expected[compared], abs=tolerance)
    if "up" in case:
        assert "+" + asset["up"] == case["up"]
    if "unit_metres" in case:
        assert METRES[asset["units"]] == case["unit_metres"]
    if kind == "amf":
        assert asset["units"] == case["unit"]
    if "with" in case or "embedded_textures" in case:
        assert not [warning for warning in asset["warnings"] if "texture" in warning]
