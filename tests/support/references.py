"""The path-traced reference scenes, and the measure of how far a picture is from one."""

import json
import os
from pathlib import Path

import numpy as np
from PIL import Image

DATA = Path(os.environ.get("FRUSTA_TEST_DATA") or "/nonexistent")


def scenes():
    listing = DATA / "cases/look/scenes.jsonl"
    return [json.loads(line) for line in listing.read_text().splitlines()] if listing.exists() else []


def request_of(scene, source=lambda path: path):
    """A render request with no look. `source` turns a file's path into what the request names."""
    environment = {"image": source(DATA / scene["environment"]), "intensity": scene["intensity"]}
    return {"width": scene["width"], "height": scene["height"], "tone_mapping": "none",
            "camera": {"eye": scene["eye"], "target": scene["target"], "up": scene["up"],
                       "projection": {"type": "perspective", "fov_y": scene["fov_y"]}},
            "scene": {"objects": [{"model": source(DATA / scene["model"])}], "environment": environment,
                      "ground": scene["ground"]}}


def reference_of(scene):
    return np.asarray(Image.open(DATA / scene["reference"]).convert("RGBA"))


def _lab(rgba):
    """On white, blurred with a 3x3 box, in CIELAB."""
    values = rgba / 255.0
    padded = np.pad(values[..., :3] * values[..., 3:] + 1 - values[..., 3:], [(1, 1), (1, 1), (0, 0)], "edge")
    height, width = rgba.shape[:2]
    srgb = sum(padded[y:y + height, x:x + width] for y in range(3) for x in range(3)) / 9
    linear = np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)
    to_xyz = np.array([[0.412453, 0.357580, 0.180423], [0.212671, 0.715160, 0.072169],
                       [0.019334, 0.119193, 0.950227]])
    xyz = linear @ to_xyz.T / to_xyz.sum(axis=1)
    x, y, z = np.moveaxis(np.where(xyz > (6 / 29) ** 3, np.cbrt(xyz), xyz * 841 / 108 + 4 / 29), -1, 0)
    return 116 * y - 16, 500 * (x - y), 200 * (y - z)


def ciede2000(first, second):
    """Of two colours as (L, a, b). Sharma, Wu and Dalal, "The CIEDE2000 color-difference formula", 2005."""
    (l1, a1, b1), (l2, a2, b2) = first, second

    def saturation(chroma):
        return np.sqrt(chroma ** 7 / (chroma ** 7 + 25.0 ** 7))

    def cos(degrees):
        return np.cos(np.radians(degrees))

    stretch = 1.5 - 0.5 * saturation((np.hypot(a1, b1) + np.hypot(a2, b2)) / 2)
    c1, c2 = np.hypot(a1 * stretch, b1), np.hypot(a2 * stretch, b2)
    h1, h2 = np.degrees(np.arctan2(b1, a1 * stretch)), np.degrees(np.arctan2(b2, a2 * stretch))
    turn = (h2 - h1 + 180) % 360 - 180
    hue, chroma, level = (h1 + turn / 2) % 360, (c1 + c2) / 2, ((l1 + l2) / 2 - 50) ** 2
    t = 1 - 0.17 * cos(hue - 30) + 0.24 * cos(2 * hue) + 0.32 * cos(3 * hue + 6) - 0.2 * cos(4 * hue - 63)
    d_light = (l2 - l1) / (1 + 0.015 * level / np.sqrt(20 + level))
    d_chroma = (c2 - c1) / (1 + 0.045 * chroma)
    d_hue = 2 * np.sqrt(c1 * c2) * np.sin(np.radians(turn / 2)) / (1 + 0.015 * chroma * t)
    rotation = -2 * saturation(chroma) * np.sin(np.radians(60 * np.exp(-((hue - 275) / 25) ** 2)))
    return np.sqrt(d_light ** 2 + d_chroma ** 2 + d_hue ** 2 + rotation * d_chroma * d_hue)


def difference(picture, reference):
    """CIEDE2000 summed over the frame, for each pixel where the reference has any alpha."""
    return float(ciede2000(_lab(picture), _lab(reference)).sum() / np.count_nonzero(reference[..., 3]))
