"""`frusta render bunny.obj` as a whole process, beside F3D drawing the same view.

F3D's X server is started beforehand, and neither its time nor its memory is counted. Frusta has its defaults,
which include 4 samples a pixel; F3D has no configuration file, and so no antialiasing, grid or axes.
"""
import contextlib
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

BUNNY = "/usr/share/glmark2/models/bunny.obj"
ROUNDS = 15


@contextlib.contextmanager
def x_server():
    server = subprocess.Popen(["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset"],
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    with server:
        try:
            os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"
            yield
        finally:
            server.terminate()


def f3d_command(frusta):
    request = json.dumps({"scene": {"objects": [{"model": BUNNY}]}}).encode()
    camera = json.loads(subprocess.check_output([frusta, "trace"], input=request))["camera"]
    eye = np.array(camera["eye"])
    points = {"position": eye, "focal-point": eye - np.array(camera["n"]), "view-up": camera["v"]}
    return ["f3d", BUNNY, "--dry-run", "--quiet", "--no-background", "--resolution=512,512", "--output=f3d.png",
            "--camera-view-angle=40", *(f"--camera-{name}={x},{y},{z}" for name, (x, y, z) in points.items())]


def milliseconds(command):
    start = time.perf_counter()
    subprocess.run(command, check=True)
    return 1000 * (time.perf_counter() - start)


def megabytes(command):
    """By GNU time: a child of this process would start with this process's peak."""
    subprocess.run(["/usr/bin/time", "-f", "%M", "-o", "peak", *command], check=True)
    return int(Path("peak").read_text()) * 1024 / 1e6


def covered(path):
    return np.array(Image.open(path))[..., 3] >= 128


def main(frusta):
    commands = [[frusta, "render", BUNNY, "--quiet"], f3d_command(frusta)]
    for command in commands:
        subprocess.run(command, check=True)  # warms the caches of files and shaders
    ours, theirs = covered("bunny.png"), covered("f3d.png")
    assert (ours ^ theirs).sum() < 0.01 * ours.sum(), "the two pictures do not cover the same pixels"

    print("| `frusta render bunny.obj`, whole process | Frusta | F3D | Ratio |\n|---|--:|--:|--:|")
    for row, unit, measure in (("Time", "ms", milliseconds), ("Peak memory", "MB", megabytes)):
        samples = [[measure(command) for command in commands] for _ in range(ROUNDS)]
        ours, theirs = map(statistics.median, zip(*samples))
        print(f"| {row} | {ours:.1f} {unit} | {theirs:.1f} {unit} | {theirs / ours:.1f}× |")


if __name__ == "__main__":
    program = Path(sys.argv[1]).resolve() / "frusta"
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder), x_server():
        main(program)
