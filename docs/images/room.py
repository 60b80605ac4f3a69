"""Draws room.jpg, the picture that opens the README, from the request room.json.

    /usr/bin/python3 docs/images/room.py build/frusta FOLDER

FOLDER holds GlamVelvetSofa.glb, SheenChair.glb and ToyCar.glb, from Khronos's glTF sample assets. The car's
cloth was taken out of its file. The bunny is that of Debian's glmark2-data, and the README credits all four.
The script needs NumPy, Pillow and the font DejaVu Sans.
"""
import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

HERE = Path(__file__).resolve().parent
BUNNY = Path("/usr/share/glmark2/models/bunny.obj")
GAP = 4  # pixels between the pictures


def render(frusta: str, folder: Path) -> dict[str, NDArray]:
    """A request finds its models beside itself, so they meet in a temporary folder."""
    with tempfile.TemporaryDirectory() as scratch:
        for model in [*folder.resolve().glob("*.glb"), BUNNY]:
            (Path(scratch) / model.name).symlink_to(model)
        request = shutil.copy(HERE / "room.json", scratch)
        return dict(np.load(io.BytesIO(subprocess.check_output([frusta, "render", request, "-o", "-"]))))


def false_colors(arrays: dict[str, NDArray]) -> dict[str, NDArray]:
    """The outputs other than the colour, as RGB from 0 to 255."""
    near_to_far = np.array([[255, 240, 190], [255, 170, 80], [235, 75, 85], [130, 50, 150], [40, 45, 120]])
    stops = np.linspace(arrays["depth"].min(), arrays["depth"].max(), len(near_to_far))
    labels = np.array([[150, 160, 175], [70, 80, 100], [110, 120, 140], [70, 80, 100], [86, 180, 233],
                       [230, 110, 40], [240, 228, 66], [0, 158, 115], [204, 121, 167], [245, 175, 60]])
    return {"depth": np.dstack([np.interp(arrays["depth"], stops, channel) for channel in near_to_far.T]),
            "normal": 127.5 * (arrays["normal"] + 1),
            "id": labels[(arrays["id"] - 1) % len(labels)]}


def compose(arrays: dict[str, NDArray]) -> Image.Image:
    """The colour, with the other outputs in a row under it."""
    height, width = arrays["depth"].shape
    small = ((width - 2 * GAP) // 3, height // 3)
    sheet = Image.new("RGB", (width, height + GAP + small[1]), "white")
    sheet.paste(Image.fromarray(arrays["color"][..., :3]))
    font = ImageFont.truetype("DejaVuSans.ttf", 16)
    for column, (name, rgb) in enumerate(false_colors(arrays).items()):
        panel = Image.fromarray(rgb.astype(np.uint8)).resize(small, Image.LANCZOS)
        ImageDraw.Draw(panel).text((10, 6), name, "white", font)
        sheet.paste(panel, (column * (small[0] + GAP), height + GAP))
    return sheet


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    compose(render(sys.argv[1], Path(sys.argv[2]))).save(HERE / "room.jpg", quality=92, subsampling=0)
