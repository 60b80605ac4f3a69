"""Loading models with `frusta info`, beside `assimp info`, and how the cost grows with the model.

Both run as whole processes on a file in the page cache. Frusta's time includes hashing the file for its id,
smoothing and clustering. Growth and memory are counted beyond a run on a model of a few triangles.
"""
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

SMALL, LARGE = 100_000, 1_000_000


def torus(triangles):
    """A closed, rippled surface without normals, as a scanner or a sculptor would make."""
    across = round((triangles / 20) ** 0.5) * 2
    around = triangles // (2 * across)
    i, j = (index.ravel() for index in np.indices((around, across)))
    u, v = 2 * np.pi * i / around, 2 * np.pi * j / across
    tube = 10 + np.sin(9 * u) * np.cos(7 * v)
    ring = 30 + tube * np.cos(v)
    points = np.stack([ring * np.cos(u), ring * np.sin(u), tube * np.sin(v)], 1)
    a, b, c, d = ((i + di) % around * across + (j + dj) % across for di, dj in ((0, 0), (1, 0), (1, 1), (0, 1)))
    return points.astype("<f4"), np.stack([a, b, c, a, c, d], 1).reshape(-1, 3)


def lines(pattern, rows):
    return ((pattern + "\n") * len(rows) % tuple(rows.ravel().tolist())).encode()


def binary_stl(points, faces):
    facets = np.zeros(len(faces), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    facets["corners"] = corners = points[faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facets["normal"] = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    return bytes(80) + len(faces).to_bytes(4, "little") + facets.tobytes()


def obj(points, faces):
    return lines("v %.6f %.6f %.6f", points) + lines("f" + " %d" * faces.shape[1], faces + 1)


def ply_header(encoding, points, faces):
    return (f"ply\nformat {encoding} 1.0\nelement vertex {len(points)}\nproperty float x\nproperty float y\n"
            f"property float z\nelement face {len(faces)}\nproperty list uchar int vertex_indices\n"
            "end_header\n").encode()


def binary_ply(points, faces):
    rows = np.zeros(len(faces), [("count", "u1"), ("indices", "<i4", 3)])
    rows["count"], rows["indices"] = 3, faces
    return ply_header("binary_little_endian", points, faces) + points.tobytes() + rows.tobytes()


def text_ply(points, faces):
    return ply_header("ascii", points, faces) + lines("%.6f %.6f %.6f", points) + lines("3 %d %d %d", faces)


def comb(corners):
    k = np.arange(corners - 2)
    x, y = (k + 1) // 2, np.where(k & 2, 1, corners)
    return np.append(x, [x[-1], 0]) + 1j * np.append(y, [0, 0])


def spiral(corners):
    angle = np.arange(corners // 2) * (2 * np.pi / 128)  # corners line up from turn to turn, so none cross
    return np.append((angle + 4) * np.exp(1j * angle), ((angle + 1) * np.exp(1j * angle))[::-1])


def star(corners):
    radii = np.random.default_rng(1).uniform(0.1, 1, corners) * corners
    return radii * np.exp(2j * np.pi * np.arange(corners) / corners)


@dataclass
class Cost:
    milliseconds: float
    peak: float  # bytes
    output: str


def measure(command, rounds):
    times, peaks = [], []
    for _ in range(rounds):
        start = time.perf_counter()
        run = subprocess.run(["/usr/bin/time", "-f", "%M", *command],
                             capture_output=True, text=True, check=True)
        times.append(1000 * (time.perf_counter() - start))
        peaks.append(1024 * int(run.stderr.split()[-1]))
    return Cost(statistics.median(times), statistics.median(peaks), run.stdout)


def load(frusta, path, content, triangles):
    path.write_bytes(content)
    cost = measure([frusta, "info", path], 5)
    assert json.loads(cost.output)["triangles"] == triangles
    return cost


def growth(idle, small, large):
    return (f"{(large.milliseconds - idle.milliseconds) / (small.milliseconds - idle.milliseconds):.1f}× | "
            f"{(large.peak - idle.peak) / (small.peak - idle.peak):.1f}×")


def check_agreement(ours, theirs):
    model = json.loads(ours.output)
    assert int(re.search(r"Faces: +(\d+)", theirs.output)[1]) == model["triangles"]
    bounds = [corner.split() for corner in re.findall(r"M..imum point +\((.*)\)", theirs.output)]
    assert np.allclose(np.array(bounds, float), model["bounds"], atol=1e-4)


def compare_formats(frusta, folder):
    print("| A million triangles | Frusta | Assimp | Ratio | Peak bytes a triangle, beyond the file "
          "| Time, over 100,000 | Memory, over 100,000 |\n|---|--:|--:|--:|--:|--:|--:|")
    meshes = [torus(count) for count in (100, SMALL, LARGE)]
    for name, suffix, write in (("Binary STL", "stl", binary_stl), ("OBJ", "obj", obj),
                                ("Binary PLY", "ply", binary_ply), ("Text PLY", "ply", text_ply)):
        path = folder / f"model.{suffix}"
        idle, small, large = (load(frusta, path, write(*mesh), len(mesh[1])) for mesh in meshes)
        peer = measure(["assimp", "info", path], 3)
        check_agreement(large, peer)
        per_triangle = (large.peak - idle.peak - path.stat().st_size) / len(meshes[-1][1])
        print(f"| {name} | {large.milliseconds:.0f} ms | {peer.milliseconds:.0f} ms | "
              f"{peer.milliseconds / large.milliseconds:.1f}× | {per_triangle:.0f} | "
              f"{growth(idle, small, large)} |", flush=True)


def compare_polygons(frusta, folder):
    print("\n| One OBJ polygon of a million corners | Frusta | Time, over 100,000 | Memory, over 100,000 |\n"
          "|---|--:|--:|--:|")
    for shape in (comb, spiral, star):
        costs = []
        for count in (100, SMALL, LARGE):
            corners = shape(count)
            points = np.stack([corners.real, corners.imag, np.zeros(count)], 1)
            costs.append(load(frusta, folder / "polygon.obj", obj(points, np.arange(count)[None]), count - 2))
        print(f"| {shape.__name__.title()} | {costs[-1].milliseconds:.0f} ms | {growth(*costs)} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for compare in (compare_formats, compare_polygons):
            compare(Path(sys.argv[1]).resolve() / "frusta", Path(scratch))
