"""Random cameras and poses. A seed always gives the same ones, and a longer list starts with the shorter."""

from __future__ import annotations

from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..camera import opencv_camera

Range = Union[float, tuple[float, float]]

# As an orbit has them: the directions of azimuth 0 and 90, and up.
_AXES = {"z": [[0, -1, 0], [1, 0, 0], [0, 0, 1]], "y": [[0, 0, 1], [1, 0, 0], [0, 1, 0]]}


def sample_views(
    count: int, K: ArrayLike, *, distance: Range, elevation: Range = (0, 90), azimuth: Range = (0, 360),
    roll: Range = 0, target: ArrayLike = (0, 0, 0), up: str = "z", seed: int = 0, **lens: Any,
) -> list[dict[str, Any]]:
    """Cameras that look at `target` from directions spread evenly over part of a sphere.

    Each range is one number or (low, high), and angles are in degrees. `lens` goes to `opencv_camera`.
    """
    front, side, top = _axes(up)
    distances, elevations = _range(distance, "distance"), _range(elevation, "elevation")
    if distances[0] <= 0 or np.abs(elevations).max() > 90:
        raise ValueError(f"distance is {distance} and elevation {elevation}; give a distance above 0, and an "
                         "elevation from -90 to 90")
    ranges = np.array([distances, np.sin(np.radians(elevations)), np.radians(_range(azimuth, "azimuth")),
                       np.radians(_range(roll, "roll"))])
    cameras = []
    drawn = np.random.default_rng(seed).uniform(ranges[:, 0], ranges[:, 1], (count, 4))
    for radius, height, turn, tilt in drawn:
        right = np.cos(turn) * side - np.sin(turn) * front
        outward = np.sqrt(1 - height * height) * (np.cos(turn) * front + np.sin(turn) * side) + height * top
        down = np.cross(right, outward)
        R = np.array([np.cos(tilt) * right + np.sin(tilt) * down, np.cos(tilt) * down - np.sin(tilt) * right,
                      -outward])
        cameras.append(opencv_camera(K, R, -R @ (np.asarray(target, float) + radius * outward), **lens))
    return cameras


def sample_poses(
    count: int, low: ArrayLike, high: ArrayLike, *, up: str | None = None, seed: int = 0
) -> NDArray[np.float64]:
    """Matrices shaped (count, 4, 4) that put an object's origin anywhere in the box from `low` to `high`.

    Every rotation is equally likely. With `up`, "y" or "z", the object only turns about that axis.
    """
    share = np.random.default_rng(seed).random((count, 6))
    if up is None:  # Shoemake, "Uniform random rotations", Graphics Gems III
        first, second = np.sqrt(1 - share[:, 3]), np.sqrt(share[:, 3])
        a, b = 2 * np.pi * share[:, 4:].T
        w, vector = second * np.cos(b), np.stack([first * np.sin(a), first * np.cos(a), second * np.sin(b)], 1)
    else:
        w, vector = np.cos(np.pi * share[:, 3]), np.outer(np.sin(np.pi * share[:, 3]), _axes(up)[2])
    cross = np.cross(np.eye(3), vector[:, np.newaxis])
    poses = np.tile(np.eye(4), (count, 1, 1))
    poses[:, :3, :3] += 2 * (w[:, np.newaxis, np.newaxis] * cross + cross @ cross)
    poses[:, :3, 3] = np.asarray(low, float) + share[:, :3] * np.subtract(high, low)
    return poses


def _axes(up: str) -> NDArray[np.float64]:
    if up not in _AXES:
        raise ValueError(f'up is {up!r}; give "y" or "z"')
    return np.array(_AXES[up], float)


def _range(given: Range, name: str) -> NDArray[np.float64]:
    ends = np.atleast_1d(np.asarray(given, float))
    if ends.shape not in ((1,), (2,)) or not ends[0] <= ends[-1]:
        raise ValueError(f"{name} is {given}; give a number, or (low, high)")
    return np.array([ends[0], ends[-1]])
