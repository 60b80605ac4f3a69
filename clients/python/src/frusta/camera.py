"""Cameras in the form that a request takes."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def opencv_camera(
    K: ArrayLike, R: ArrayLike, t: ArrayLike, *, near: float | None = None, far: float | None = None
) -> dict[str, Any]:
    """The camera that takes a world point X to the pixel K (R X + t), in OpenCV's axes.

    `R` is a 3x3 matrix or a rotation vector. Vectors may be rows or columns, as `cv2.solvePnP` returns them.
    """
    rotation = np.asarray(R, dtype=float)
    pose = {"rvec": rotation.ravel().tolist()} if rotation.size == 3 else {"R": rotation.tolist()}
    matrix = np.asarray(K, dtype=float).tolist()
    return {
        "extrinsics": {**pose, "t": np.asarray(t, dtype=float).ravel().tolist()},
        "projection": {"type": "intrinsics", "K": matrix, "near": near, "far": far},
    }
