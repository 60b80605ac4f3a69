"""The two machine parts of docs/datasets.md, as STL files in millimetres."""
import numpy as np


def ring_prism(outer, inner, half_height):
    """The triangles between two outlines of equally many points, which run counter-clockwise."""
    loops = [np.column_stack([outline, np.full(len(outline), z)]) for outline, z in
             [(outer, -half_height), (outer, half_height), (inner, half_height), (inner, -half_height)]]
    triangles = []
    for a, d in zip(loops, loops[1:] + loops[:1]):
        b, c = np.roll(a, -1, axis=0), np.roll(d, -1, axis=0)
        triangles += [np.stack([a, b, c], axis=1), np.stack([a, c, d], axis=1)]
    return np.concatenate(triangles)


def write_stl(path, triangles):
    rows = np.zeros(len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    rows["corners"] = triangles
    path.write_bytes(bytes(80) + len(rows).to_bytes(4, "little") + rows.tobytes())


def write_parts(folder):
    angles = np.arange(96) * np.pi / 48
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    teeth = np.tile([34, 34, 34, 41, 41, 41], 16)[:, np.newaxis]
    write_stl(folder / "gear.stl", ring_prism(teeth * circle, 11 * circle, 6))
    plate = ring_prism(24 * circle / np.abs(circle).max(axis=1, keepdims=True), 9 * circle, 3)
    write_stl(folder / "bracket.stl", np.concatenate([plate - [0, 0, 21], plate[..., [2, 0, 1]] - [27, 0, 0]]))
