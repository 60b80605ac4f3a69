"""Signed 256×256 studio WebP thumbnails of stored models, beside three.js in a warm headless Chromium."""
import io
import os
import statistics
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from PIL import Image

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from frustad import BUNNY, Client, Frustad, sign  # noqa: E402
from three_page import ThreePage  # noqa: E402

SIDE, ROUNDS, PEER_VIEWS, TURNS = 256, 3, 4, 15
NAMES = ["Fox", "GlamVelvetSofa", "SheenChair", "WaterBottle"]
TOKEN = {"Authorization": "Bearer token"}
CONNECTIONS = 2 * len(os.sched_getaffinity(0))


def models():
    folder = os.environ.get("FRUSTA_TEST_DATA")
    return [BUNNY] + [Path(folder, "cases/look/models", name + ".glb") for name in NAMES if folder]


def fetch_all(server, asset, azimuths):
    """The seconds that the client waited, and the files. No two are alike, so each is drawn."""
    urls = [sign(f"/v1/assets/{asset}/preview?size={SIDE}&look=studio&format=webp&azimuth={azimuth}", "key")
            for azimuth in azimuths]
    files = [b""] * len(urls)
    indices = iter(range(len(urls)))

    def fetch(_):
        with Client(server.port) as client:
            for index in indices:
                files[index] = client.get(urls[index]).ok().body

    with ThreadPoolExecutor(CONNECTIONS) as pool:
        start = time.perf_counter()
        list(pool.map(fetch, range(CONNECTIONS)))
        return time.perf_counter() - start, files


def camera_of(server, asset, azimuth):
    request = {"width": SIDE, "height": SIDE, "scene": {"objects": [{"model": asset}]},
               "camera": {"orbit": {"azimuth": azimuth}}}
    return server.request("POST", "/v1/trace", request, TOKEN).ok().json()["camera"]


def overlap(first, second):
    """Of the opaque pixels, which leave out the shadow."""
    first, second = (np.array(Image.open(io.BytesIO(file)).convert("RGBA"))[..., 3] == 255
                     for file in (first, second))
    return (first & second).sum() / (first | second).sum()


def measure(server, three, path):
    """The thumbnails a second of three.js and of Frusta, and the kilobytes of one of each."""
    server.connection.close()  # the server may have closed it as idle
    asset = server.request("POST", "/v1/assets", path.read_bytes(), TOKEN).ok().json()["id"]
    azimuths = [30 + 360 * view / PEER_VIEWS for view in range(PEER_VIEWS)]
    cameras = [camera_of(server, asset, azimuth) for azimuth in azimuths]
    three.load(path)
    theirs, ours = three.draw(cameras[:2], "image/webp")[1], fetch_all(server, asset, azimuths[:2])[1]
    assert min(map(overlap, theirs, ours)) > 0.8, "they did not draw the same"
    many = [azimuth + turn / 10 for turn in range(TURNS) for azimuth in azimuths]
    rounds = []
    for _ in range(ROUNDS):
        peer_seconds, own_seconds = three.draw(cameras, "image/webp")[0], fetch_all(server, asset, many)[0]
        rounds.append((len(cameras) / peer_seconds, len(many) / own_seconds))
    return *map(statistics.median, zip(*rounds)), len(theirs[0]) / 1000, len(ours[0]) / 1000


with Frustad(sys.argv[1], "--token", "token", "--url-key", "key") as frustad, ThreePage(SIDE, SIDE) as page:
    print("| Model | three.js | Frusta | Rate |\n|---|---|---|---|")
    rates = []
    for model in models():
        peer, own, peer_size, own_size = measure(frustad, page, model)
        rates.append((peer, own))
        print(f"| {model.stem} | {peer:.1f} a second, {peer_size:.0f} kB | {own:.0f} a second, "
              f"{own_size:.0f} kB | {own / peer:.1f}× |", flush=True)
    peer, own = map(statistics.geometric_mean, zip(*rates))
    print(f"| Geometric mean | {peer:.1f} a second | {own:.0f} a second | {own / peer:.1f}× |")
