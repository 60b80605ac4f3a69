"""A 12-megapixel warp beside OpenCV's warpPerspective, on the same threads and without the codecs."""
import os
import statistics
import sys
import time
from pathlib import Path

import cv2
import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from frustad import Frustad  # noqa: E402

WIDTH, HEIGHT = 4000, 3000
RUNS = 5
FRAME = np.float32([[0, 0], [WIDTH, 0], [WIDTH, HEIGHT], [0, HEIGHT]])


def from_corners(*corners):
    return cv2.getPerspectiveTransform(np.float32(corners), FRAME)


MAPS = {
    "Straighten a façade": from_corners([500, 300], [3600, 150], [3900, 2900], [200, 2700]),
    "Turn by 30°": np.vstack([cv2.getRotationMatrix2D((WIDTH / 2, HEIGHT / 2), 30, 1), [0, 0, 1]]),
    "Tilt away (only Frusta filters what shrinks)":
        np.linalg.inv(from_corners([700, 300], [3300, 300], [4000, 3000], [0, 3000])),
}


def smooth_image():
    y, x = np.mgrid[:HEIGHT, :WIDTH].astype(np.float32)
    waves = [np.sin(x / 37) * np.cos(y / 53), np.sin((x + y) / 71), np.cos(x / 91 - y / 29)]
    return (128 + 100 * np.dstack(waves)).astype(np.uint8)


def opencv(images, matrix):
    """The better median of RGB and RGBA, each into memory that is already there, and the RGB result."""
    medians = []
    for image in images:
        result = np.zeros_like(image)
        times = []
        for _ in range(RUNS):
            start = time.perf_counter()
            cv2.warpPerspective(image, matrix, (WIDTH, HEIGHT), result)
            times.append(1000 * (time.perf_counter() - start))
        medians.append(statistics.median(times))
    return min(medians), result[..., :3]


def frusta(server, asset, matrix):
    times = []
    for _ in range(RUNS):
        reply = server.post("/v1/warp", {"image": asset, "matrix": matrix.tolist(), "format": "raw"}).ok()
        times.append(reply.timing()["render"])
    return statistics.median(times), np.frombuffer(reply.body, np.uint8).reshape(HEIGHT, WIDTH, 4)


def main(build, *flags):
    threads = len(os.sched_getaffinity(0))
    cv2.setNumThreads(threads)
    image = smooth_image()
    images = [image, cv2.cvtColor(image, cv2.COLOR_RGB2RGBA)]
    print(f"| {WIDTH}×{HEIGHT}, linear filter, {threads} threads | Frusta | OpenCV | Ratio |")
    print("|---|---|---|---|")
    with Frustad(build, "--threads", threads, *flags) as server:
        asset = server.upload(cv2.imencode(".png", image[..., ::-1])[1].tobytes())
        for name, matrix in MAPS.items():
            ours, picture = frusta(server, asset, matrix)
            theirs, expected = opencv(images, matrix)
            inner = cv2.erode(np.uint8(picture[..., 3] == 255), np.ones((7, 7)))
            difference = cv2.absdiff(picture[..., :3].copy(), expected.copy())
            assert inner.mean() > 0.5 and (difference * inner[..., None]).max() <= 2, name
            print(f"| {name} | {ours:.1f} ms | {theirs:.1f} ms | {theirs / ours:.1f}× |")


if __name__ == "__main__":
    main(*sys.argv[1:])
