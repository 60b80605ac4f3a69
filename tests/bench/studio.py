"""The studio look at 512×512: beside the plain one, and beside three.js in a warm headless Chromium."""
import io
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
import references  # noqa: E402
from frustad import BUNNY, Frustad  # noqa: E402
from three_page import ThreePage  # noqa: E402

SIDE, VIEWS, PEER_VIEWS, RUNS = 512, 24, 3, 7
NAMES = ["cases/look/models/Fox.glb", "cases/look/models/WaterBottle.glb", "cases/look/models/SheenChair.glb",
         "models/gltf/2CylinderEngine-glTF-Binary/2CylinderEngine.glb"]


def timed(work, *arguments):
    start = time.perf_counter()
    work(*arguments)
    return 1000 * (time.perf_counter() - start)


def medians(work, count):
    """The milliseconds of `work(look, index)` in each look. They take turns, so both meet the same noise."""
    rounds = [[timed(work, look, index) for look in ("plain", "studio")] for index in range(count)]
    return map(statistics.median, zip(*rounds))


def opaque(file):
    return np.array(Image.open(io.BytesIO(file)).convert("RGBA"))[..., 3] == 255


def measure(build, server, three, path):
    server.connection.close()  # the server may have closed it as idle
    asset = server.upload(path.read_bytes())

    def fetch(look, index):
        return server.get(f"/v1/assets/{asset}/preview?size={SIDE}&look={look}&azimuth={15 * index}").ok().body

    def run(look, _):
        with tempfile.NamedTemporaryFile(suffix=".png") as output:
            subprocess.run([build / "frusta", "render", path, "-q", "--look", look, "-o", output.name],
                           check=True)

    first = timed(fetch, "studio", 0)
    plain, studio = medians(fetch, VIEWS)
    ours = opaque(fetch("studio", 0))
    cameras = [server.post("/v1/trace", {"scene": {"objects": [{"model": asset}]},
                                         "camera": {"orbit": {"azimuth": 15 * index}}}).ok().json()["camera"]
               for index in range(PEER_VIEWS)]
    plain_process, studio_process = medians(run, RUNS)
    three.load(path)
    theirs = opaque(three.draw(cameras[:1], "image/png")[1][0])
    assert (ours & theirs).sum() > 0.8 * (ours | theirs).sum(), "they did not draw the same"
    peer = 1000 * three.draw(cameras, "image/png")[0] / PEER_VIEWS
    print(f"| {path.stem} | {plain:.1f} | {studio:.1f} ({studio / plain:.1f}×) | {first:.1f} "
          f"| {peer:.0f} ({peer / studio:.0f}×) | {plain_process:.0f} "
          f"| {studio_process:.0f} ({studio_process / plain_process:.1f}×) |", flush=True)


def print_errors(server):
    print("\n| Scene | `studio` | three.js |\n|---|--:|--:|")
    server.connection.close()
    rows = []
    for scene in references.scenes():
        request = references.request_of(scene, lambda path: server.upload(path.read_bytes()))
        picture = np.load(io.BytesIO(server.post("/v1/render", {**request, "format": "npy"}).ok().body))
        rows.append((scene["name"], references.difference(picture, references.reference_of(scene)),
                     scene["threejs"]))
    for name, ours, theirs in [*rows, ("Mean", *np.mean([row[1:] for row in rows], axis=0))]:
        print(f"| {name} | {ours:.2f} | {theirs:.2f} |")


def main(build):
    print("| Model | `plain` request, ms | `studio`, ms | Its first, ms | three.js, ms | `plain` process, ms "
          "| `studio`, ms |\n|---|--:|--:|--:|--:|--:|--:|")
    with Frustad(build) as server:
        with ThreePage(SIDE, SIDE) as three:
            for path in [BUNNY, *(references.DATA / name for name in NAMES if references.scenes())]:
                measure(build, server, three, path)
        if references.scenes():
            print_errors(server)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
