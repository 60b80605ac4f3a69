"""Renders into NumPy arrays, and the matrices that the tests of cameras and motion share."""
import io

import numpy as np


def arrays(server, request, outputs):
    reply = server.post("/v1/render", {**request, "outputs": outputs, "format": "npz"}).ok()
    return dict(np.load(io.BytesIO(reply.body)))


def rotation(vector):
    """Rodrigues' formula."""
    angle = np.linalg.norm(vector)
    cross = np.cross(np.eye(3), np.divide(vector, angle or 1))
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


def pose(turn=(0, 0, 0), move=(0, 0, 0), scale=1):
    matrix = np.eye(4)
    matrix[:3] = np.c_[rotation(turn) * scale, move]
    return matrix


def moved(matrix, points):
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def pixel_grid(width, height):
    """(height, width, 2): each pixel's own x and y."""
    return np.stack(np.meshgrid(np.arange(width), np.arange(height)), axis=-1).astype(float)
