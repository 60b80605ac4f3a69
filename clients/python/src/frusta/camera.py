"""Cameras in the form that a request takes."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike


def opencv_camera(
    K: ArrayLike, R: ArrayLike, t: ArrayLike | None = None,
    *, distortion: ArrayLike | None = None, fisheye: ArrayLike | None = None,
    near: float | None = None, far: float | None = None,
) -> dict[str, Any]:
    """The camera that takes a world point X to the pixel K (R X + t), in OpenCV's axes.

    `R` is a 3x3 matrix or a rotation vector. Vectors may be rows or columns, as `cv2.solvePnP` returns them.
    Without `t`, `R` is the whole pose [R t], 3x4 or 4x4. A matrix may also be flat, row by row.
    `distortion` is what `cv2.calibrateCamera` returns, and `fisheye` what `cv2.fisheye.calibrate` does.
    """
    rotation = np.asarray(R, dtype=float)
    if (t is None) != (rotation.size in (12, 16)):
        raise ValueError(f"R has the shape {rotation.shape}; give a rotation with t, or [R t] alone")
    extrinsics: Any = rotation.tolist()
    if t is not None:
        pose = {"rvec": rotation.ravel().tolist()} if rotation.size == 3 else {"R": extrinsics}
        extrinsics = {**pose, "t": np.asarray(t, dtype=float).ravel().tolist()}
    projection = {"type": "intrinsics", "K": np.asarray(K, dtype=float).tolist(), "near": near, "far": far}
    for name, coefficients in ("distortion", distortion), ("fisheye", fisheye):
        if coefficients is not None:
            projection[name] = np.asarray(coefficients, dtype=float).ravel().tolist()
    return {"extrinsics": extrinsics, "projection": projection}
