"""A million coloured points from file to picture, beside Open3D loading them.

F3D reads neither LAS nor PCD. Frusta is timed as a whole process that writes a 512x512 PNG. Open3D is timed
inside one Python process that has already imported it, and draws nothing. It has no reader for LAS.
"""
import json
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import open3d
from support.timing import milliseconds

SIDE = 1000


def terrain() -> tuple[np.ndarray, np.ndarray]:
    """Row by row, as a scanner sweeps, with some noise."""
    random = np.random.default_rng(1)
    x, y = (each.ravel() + random.uniform(-0.4, 0.4, SIDE * SIDE) for each in np.mgrid[:SIDE, :SIDE])
    z = 40 * np.sin(x / 90) * np.cos(y / 70) + random.normal(0, 0.5, x.size)
    return np.stack([x, y, z], 1).round(3), np.stack([x / SIDE, y / SIDE, z / 90 + 0.5], 1).clip(0, 1)


def write_las(path: Path, points: np.ndarray, colors: np.ndarray) -> None:
    """Version 1.2, with point format 2."""
    header = bytearray(b"LASF".ljust(227, b"\0"))
    header[24:26] = 1, 2
    struct.pack_into("<HIIBHI", header, 94, len(header), len(header), 0, 2, 26, len(points))
    struct.pack_into("<3d", header, 131, 0.001, 0.001, 0.001)
    records = np.zeros(len(points), [("position", "<i4", 3), ("other", "u1", 8), ("color", "<u2", 3)])
    records["position"], records["color"] = (points * 1000).round(), colors * 65535
    path.write_bytes(header + records.tobytes())


def main(frusta: Path, folder: Path) -> None:
    points, colors = terrain()
    cloud = open3d.geometry.PointCloud(open3d.utility.Vector3dVector(points))
    cloud.colors = open3d.utility.Vector3dVector(colors)
    files = {"LAS": "a.las", "Binary PCD": "binary.pcd", "Compressed PCD": "packed.pcd", "Text PCD": "text.pcd",
             "XYZ": "a.xyzrgb"}
    write_las(folder / "a.las", points, colors)
    for name in list(files.values())[1:]:
        open3d.io.write_point_cloud(str(folder / name), cloud, name == "text.pcd", name == "packed.pcd")

    print("| A million points | Frusta, to a picture | Open3D, loading alone | Ratio |\n|---|--:|--:|--:|")
    for row, name in files.items():
        path = str(folder / name)
        described = json.loads(subprocess.check_output([frusta, "info", path]))
        assert described["points"] == len(points)
        assert np.allclose(described["bounds"], [points.min(0), points.max(0)], atol=1e-3)
        command = [str(frusta), "render", path, "--quiet", "-o", str(folder / "out.png")]
        ours = milliseconds(lambda: subprocess.run(command, check=True))
        theirs = None if row == "LAS" else milliseconds(lambda: open3d.io.read_point_cloud(path))
        beside = f"{theirs:.0f} ms | {theirs / ours:.1f}×" if theirs else "|"
        print(f"| {row} | {ours:.0f} ms | {beside} |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]).resolve() / "frusta", Path(scratch))
