"""The time that the traced look and Blender's Cycles each need for an error of 1.5.

Each gets the fewest samples that come that near at the references' size, and is then timed with that many at
512 x 512. Both have the scene loaded already, use every core, and end with a PNG. Frusta is held to the
reference. Cycles has the materials of Blender's glTF importer, which differ from the reference's, so it is
measured against its own picture with many samples. Names of scenes may follow the build folder.
"""
import contextlib
import io
import json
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
from frustad import Frustad  # noqa: E402

GOAL, SIDE, MANY_SAMPLES = 1.5, 512, 128
SCRIPT = Path(__file__).parent / "peers/cycles.py"
LADDER = [1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64]
NAMES = sys.argv[2:] or ["astronaut", "emissive", "engine", "fox"]


def frusta_for(server, scene):
    server.connection.close()  # the server may have closed it while Cycles was at work
    request = references.request_of(scene, lambda path: server.upload(path.read_bytes()))

    def draw(side, samples):
        start = time.perf_counter()
        fields = {"look": "traced", "width": side, "height": side, "samples": samples}
        reply = server.post("/v1/render", {**request, **fields})
        return time.perf_counter() - start, reply.ok().body
    return draw


@contextlib.contextmanager
def cycles_for(scene):
    wanted = {**scene, **{key: str(references.DATA / scene[key]) for key in ("model", "environment")}}
    command = ["blender", "--background", "--factory-startup", "--python", SCRIPT, "--", json.dumps(wanted)]
    with tempfile.TemporaryDirectory() as folder, subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as blender:
        picture = Path(folder) / "cycles.png"

        def draw(side, samples):
            print(side, samples, picture, file=blender.stdin, flush=True)
            answer = next(line for line in blender.stdout if line.startswith("seconds "))
            return float(answer.split()[1]), picture.read_bytes()
        yield draw
        blender.communicate()


def picture_of(draw, scene, samples):
    return np.asarray(Image.open(io.BytesIO(draw(scene["width"], samples)[1])).convert("RGBA"))


def race(draw, scene, truth, rounds):
    """The table's cells, and the seconds."""
    for samples in LADDER:
        if (error := references.difference(picture_of(draw, scene, samples), truth)) <= GOAL:
            break
    seconds = statistics.median(draw(SIDE, samples)[0] for _ in range(rounds))
    return f"{samples} | {error:.2f}{'' if error <= GOAL else ' (missed)'} | {1000 * seconds:.0f}", seconds


def main():
    if not references.scenes():
        sys.exit("set FRUSTA_TEST_DATA to the folder with the reference scenes")
    with Frustad(sys.argv[1]) as server:
        print("| Scene | Frusta: samples | error | ms | Cycles: samples | error | ms | Times as fast |")
        print("|---|---|---|---|---|---|---|---|")
        for scene in (each for each in references.scenes() if each["name"] in NAMES):
            ours, our_seconds = race(frusta_for(server, scene), scene, references.reference_of(scene), 5)
            with cycles_for(scene) as draw:
                theirs, their_seconds = race(draw, scene, picture_of(draw, scene, MANY_SAMPLES), 1)
            print(f"| {scene['name']} | {ours} | {theirs} | {their_seconds / our_seconds:.1f} |", flush=True)
        print("\n| Scene, with the default samples | Error | ms |\n|---|---|---|")
        for scene in (each for each in references.scenes() if not sys.argv[2:] or each["name"] in NAMES):
            draw = frusta_for(server, scene)
            error = references.difference(picture_of(draw, scene, None), references.reference_of(scene))
            print(f"| {scene['name']} | {error:.2f} | {1000 * draw(SIDE, None)[0]:.0f} |", flush=True)


main()
