"""A whole HTTP request with the bunny inline as JSON numbers, beside jansson parsing that body alone."""
import ctypes
import io
import json
import statistics
import sys
import time
from pathlib import Path

import numpy as np
from PIL import Image

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from frustad import BUNNY, Frustad  # noqa: E402

RUNS = 25

jansson = ctypes.CDLL("libjansson.so.4")
jansson.json_loadb.argtypes = [ctypes.c_char_p, ctypes.c_size_t, ctypes.c_size_t, ctypes.c_void_p]
jansson.json_loadb.restype = ctypes.c_void_p
jansson.json_delete.argtypes = [ctypes.c_void_p]


def parse_seconds(body):
    """Freeing the tree is not counted."""
    start = time.perf_counter()
    tree = jansson.json_loadb(body, len(body), 0, None)
    seconds = time.perf_counter() - start
    assert tree
    jansson.json_delete(tree)
    return seconds


def request_seconds(server, body):
    start = time.perf_counter()
    png = server.post("/v1/render", body).ok().body
    seconds = time.perf_counter() - start
    assert np.mean(np.array(Image.open(io.BytesIO(png)))[..., 3] > 0) > 0.3
    return seconds


def main():
    rows = [line.split() for line in BUNNY.read_text().splitlines() if line]
    positions = np.array([row[1:] for row in rows if row[0] == "v"], float)
    triangles = np.array([row[1:] for row in rows if row[0] == "f"], int) - 1
    print("| The bunny inline, to a 512×512 PNG | Body | Whole request | jansson alone | Ratio |")
    print("|---|---|---|---|---|")
    with Frustad(sys.argv[1]) as server:
        for name, shape in [("Flat numbers", (-1,)), ("Rows", (-1, 3))]:
            mesh = {"positions": positions.reshape(shape).tolist(),
                    "triangles": triangles.reshape(shape).tolist()}
            body = json.dumps({"scene": {"objects": [{"mesh": mesh}]}}, separators=(",", ":")).encode()
            times = [(request_seconds(server, body), parse_seconds(body)) for _ in range(RUNS)]
            ours, theirs = (1000 * statistics.median(column) for column in zip(*times))
            print(f"| {name} | {len(body) / 1e6:.1f} MB | {ours:.1f} ms | {theirs:.1f} ms "
                  f"| {ours / theirs:.2f}× |")


main()
