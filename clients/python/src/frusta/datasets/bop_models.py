"""A BOP dataset's `models` folder: each object's shape in millimetres, with its box and its diameter."""

from __future__ import annotations

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .journal import whole_file

_BLOCK = 2048  # points that are compared with each other at once


def write_models(folder: Path, shapes: Mapping[int, NDArray[np.float64]], overwrite: bool) -> None:
    """`shapes` has the corners of each obj_id's triangles. The models of other splits stay."""
    index = folder / "models_info.json"
    infos = json.loads(index.read_text(encoding="utf-8-sig")) if index.exists() else {}
    for obj_id, corners in shapes.items():
        points = corners.reshape(-1, 3).astype(np.float32) + 0  # which turns -0 into 0
        vertices, inverse = np.unique(points, axis=0, return_inverse=True)
        content = _ply(vertices, inverse.reshape(-1, 3))
        path = folder / f"obj_{obj_id:06}.ply"
        same = path.exists() and path.read_bytes() == content
        if path.exists() and not same and not overwrite:
            raise FileExistsError(f"{path} is not the model that has the obj_id {obj_id} now; choose another "
                                  "folder or obj_id, or set overwrite=True")
        if not same or str(obj_id) not in infos:  # which may have gained symmetries by hand
            infos[str(obj_id)] = _describe(vertices.astype(float))
            with whole_file(path) as file:
                file.write(content)
    with whole_file(index) as file:
        file.write(json.dumps(infos, indent=2).encode() + b"\n")


def _ply(vertices: NDArray[Any], triangles: NDArray[Any]) -> bytes:
    a, b, c = vertices.astype(float)[triangles.T]
    normals = np.zeros(vertices.shape)
    np.add.at(normals, triangles, np.cross(b - a, c - a)[:, np.newaxis])
    normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-30)
    faces = np.empty(len(triangles), [("count", "u1"), ("indices", "<i4", 3)])
    faces["count"], faces["indices"] = 3, triangles
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {len(vertices)}",
              *(f"property float {name}" for name in ("x", "y", "z", "nx", "ny", "nz")),
              f"element face {len(faces)}", "property list uchar int vertex_indices", "end_header", ""]
    return "\n".join(header).encode() + np.hstack([vertices, normals]).astype("<f4").tobytes() + faces.tobytes()


def _describe(points: NDArray[Any]) -> dict[str, float]:
    low, size = points.min(axis=0), np.ptp(points, axis=0)
    return {"diameter": _diameter(points - (low + size / 2)),
            **{f"min_{axis}": float(value) for axis, value in zip("xyz", low)},
            **{f"size_{axis}": float(value) for axis, value in zip("xyz", size)}}


def _diameter(points: NDArray[Any]) -> float:
    """Two points are no farther apart than the sum of their radii, which spares most pairs."""
    points = points[np.argsort(-np.linalg.norm(points, axis=1), kind="stable")]
    radii = np.linalg.norm(points, axis=1)
    longest = 0.0
    for first in range(0, len(points), _BLOCK):
        for second in range(first, len(points), _BLOCK):
            if radii[first] + radii[second] <= longest:
                break
            rows, columns = slice(first, first + _BLOCK), slice(second, second + _BLOCK)
            squares = radii[rows, np.newaxis] ** 2 + radii[columns] ** 2 - 2 * points[rows] @ points[columns].T
            row, column = np.unravel_index(squares.argmax(), squares.shape)
            longest = max(longest, float(np.linalg.norm(points[rows][row] - points[columns][column])))
    return longest
