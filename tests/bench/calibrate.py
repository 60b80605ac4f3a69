"""Calibration from a photograph alone: its time beside OpenCV's line segment detector, and its accuracy."""
import os
import struct
import sys
from pathlib import Path

import cv2
import numpy as np

from support.timing import milliseconds

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
import streets  # noqa: E402
from frustad import Frustad  # noqa: E402

PHOTOS = Path(os.environ.get("FRUSTA_TEST_DATA", "none")) / "cases/photos"
RUNS = 5
WORKING_SIDE = 1400  # Frusta halves a photograph until its longer side is at most this


def times(server, file):
    """Frusta's whole request; OpenCV's decoding at the size that Frusta works at; and its detector alone."""
    data = np.frombuffer(file, np.uint8)
    side = max(cv2.imdecode(data, cv2.IMREAD_GRAYSCALE).shape)
    modes = {1: cv2.IMREAD_GRAYSCALE, 2: cv2.IMREAD_REDUCED_GRAYSCALE_2, 4: cv2.IMREAD_REDUCED_GRAYSCALE_4}
    mode = next(mode for shrink, mode in modes.items() if side <= WORKING_SIDE * shrink)
    grey = cv2.imdecode(data, mode)
    detector = cv2.createLineSegmentDetector()
    return (milliseconds(lambda: server.post("/v1/calibrate", file), RUNS),
            milliseconds(lambda: cv2.imdecode(data, mode), RUNS),
            milliseconds(lambda: detector.detect(grey), RUNS))


def enlarged(path):
    picture = cv2.resize(cv2.imread(str(path)), (4242, 2828), interpolation=cv2.INTER_CUBIC)
    return cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, 90])[1].tobytes()


def print_times(server):
    project = (PHOTOS / "fspy_github_bug_5.fspy").read_bytes()
    sets = {"640×480, York": [path.read_bytes() for path in sorted(PHOTOS.glob("york_*"))],
            "12 megapixels, Strecha enlarged": [enlarged(path) for path in sorted(PHOTOS.glob("strecha_*"))],
            "12 megapixels, a bare room from a phone": [project[-struct.unpack("<I", project[12:16])[0]:]]}
    print("| JPEG files, one thread | Frusta, in all | Decoding | OpenCV's detector alone | Ratio "
          "| Ratio, without decoding |")
    print("|---|---|---|---|---|---|")
    for name, files in sets.items():
        server.post("/v1/calibrate", files[0]).ok()
        ours, decoding, theirs = np.mean([times(server, file) for file in files], 0)
        print(f"| {name} | {ours:.1f} ms | {decoding:.1f} ms | {theirs:.1f} ms | {theirs / ours:.1f}× "
              f"| {theirs / (ours - decoding):.1f}× |")


def print_accuracy(server):
    sets = {"Made-up streets and rooms": [(file, K[0, 0])
                                          for file, K, _ in map(streets.photograph, range(1000, 1200))],
            "Made-up rough marks": list(map(streets.marks, range(1000)))}
    if PHOTOS.is_dir():
        shares = [(1, 1), (0.9, 0.9), (0.75, 0.75), (0.7, 1), (1, 0.7)]
        sets["York and Strecha, in five crops each"] = list(streets.crops(PHOTOS, shares))
        sets["York's marked lines"] = [
            ({"width": 640, "height": 480,
              "axes": {name: {"lines": lines} for name, lines in row["lines"].items()}},
             row["focal"]) for row in streets.known_photographs(PHOTOS) if "lines" in row]
    print("| Input | Count | Answered | Median error | Interval holds the truth | Its median width |")
    print("|---|---|---|---|---|---|")
    for name, trials in sets.items():
        answered, error, held, width = streets.score(server, trials)
        print(f"| {name} | {len(trials)} | {answered:.0%} | {error:.1%} | {held:.0%} | {width:.0%} |")


def main(build):
    cv2.setNumThreads(1)
    with Frustad(build, "--threads", 1) as server:
        if PHOTOS.is_dir():
            print_times(server)
        else:
            print("The times are left out, as FRUSTA_TEST_DATA has no photographs.")
        print()
        print_accuracy(server)


if __name__ == "__main__":
    main(*sys.argv[1:])
