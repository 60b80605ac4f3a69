"""Running the frusta command, and reading what it writes."""
import io
import json
import os
import subprocess
from pathlib import Path

import numpy as np
from PIL import Image

FRUSTA = Path(os.environ["FRUSTA_BUILD"]).resolve() / "frusta"
TRIANGLE = "v -1 -1 0\nv 1 -1 0\nv 0 1 0\nf 1 2 3\n"
SMALL = ("--width", 48, "--height", 32)


def frusta(*arguments, status=0, **options):
    """Requires the exit status. `stdout` is bytes and `stderr` text."""
    if "input" not in options:
        options["stdin"] = subprocess.DEVNULL
    result = subprocess.run([FRUSTA, *map(str, arguments)], capture_output=True, timeout=120, **options)
    result.stderr = result.stderr.decode(errors="replace")
    assert result.returncode == status and "Sanitizer" not in result.stderr, result.stderr
    return result


def write(path, content):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    content = json.dumps(content) if isinstance(content, dict) else content
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def write_image(path, color):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Image.new("RGB", (4, 4), color).save(path)


def pixels(file):
    """Of a path or of bytes."""
    return np.array(Image.open(io.BytesIO(file) if isinstance(file, bytes) else file))


def files_in(folder="."):
    return sorted(path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file())


def filled(color="red", **fields):
    """A request whose frame is filled by one unlit face, 4 away."""
    box = {"shape": "box", "material": {"color": color, "shading": "unlit"}}
    camera = {"eye": [0, 0, 5], "projection": {"fov_y": 10}}
    return {"width": 10, "height": 10, "camera": camera, "scene": {"objects": [box]}, **fields}
