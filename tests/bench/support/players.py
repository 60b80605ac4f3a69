"""Drives the processes that take turns at drawing. player.h describes their side."""
import contextlib
import os
import statistics
import subprocess
import tempfile
from typing import NamedTuple

POSES = 8
SHOWN_POSE = 3
TURN_SECONDS = 0.04
SIMD = {"best": 0, "Baseline": 1, "AVX2": 2, "AVX-512": 3}


class Row(NamedTuple):
    name: str
    subject: str
    width: int = 1920
    height: int = 1080
    samples: int = 1
    differing: float = 0.001  # the share of the drawn pixels in which llvmpipe's picture may differ


ROWS = [
    Row("Bunny, 512×512", "bunny", 512, 512),
    Row("16 bunnies, 1920×1080", "bunnies"),
    Row("Bunny, 512×512, 4 samples", "bunny", 512, 512, 4, 0.02),
    Row("16 bunnies, 1920×1080, 4 samples", "bunnies", samples=4, differing=0.05),
    Row("Engine, 1920×1080", "engine", differing=0.005),
    Row("Textured wall, 1920×1080", "wall", differing=0.01),
    Row("Bottle with four maps, 1024×1024", "bottle", 1024, 1024, differing=0.01),
    Row("32 blended layers, 960×540", "layers", 960, 540),
    Row("10,000 instances, 100 moving, 1920×1080", "instances", differing=0.005),
    Row("A million points, 1920×1080", "points", differing=0.01),
    Row("Bunny as a wireframe, 1920×1080", "wireframe", differing=0.25),  # OpenGL's slanting lines are thinner
]
PREVIEW = Row("Bunny as a preview draws it", "preview", 512, 512, 4)


def chosen(rows):
    """FRUSTA_BENCH_ROWS picks the rows whose names hold one of its words."""
    words = os.environ.get("FRUSTA_BENCH_ROWS", "").split() or [""]
    return [row for row in rows if any(word in row.name for word in words)]


class Turn(NamedTuple):
    wall: float
    cpu: float


class Player:
    """Its name is empty if it cannot play, for want of a file, an instruction set or a call."""

    def __init__(self, program, row, *arguments, **environment):
        command = [program, row.subject, row.width, row.height, row.samples, *arguments]
        self.process = subprocess.Popen(list(map(str, command)), stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                                        text=True, bufsize=1, env={**os.environ, **environment})
        self.name = self.process.stdout.readline().strip()
        if self.name:
            self.turn(0, 0)  # compiles shaders, and touches memory

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()

    def close(self):
        with self.process:
            pass
        assert self.process.returncode == 0, f"{self.process.args} failed"

    def ask(self, line):
        print(line, file=self.process.stdin)
        return self.process.stdout.readline()

    def turn(self, pose, seconds=TURN_SECONDS):
        return Turn(*map(float, self.ask(f"turn {pose} {seconds}").split()))

    def show(self, pose=SHOWN_POSE):
        with tempfile.NamedTemporaryFile() as file:
            self.ask(f"show {pose} {file.name}")
            return file.read()


def frusta(build, row, threads=0, simd="best", library=None):
    arguments = [threads, SIMD[simd]] + ([library] if library else [])
    return Player(build / "tests/bench/bench_frusta_player", row, *arguments)


def mesas(build):
    """The programs that reach the system's Mesa and conda-forge's, each with its environment."""
    yield build / "tests/bench/bench_osmesa_player", {}
    newest, program = (build / "mesa").resolve(), build / "tests/bench/bench_egl_player"
    vendor = newest / "share/glvnd/egl_vendor.d/50_mesa.json"
    if vendor.exists() and program.exists():
        yield program, {"LD_LIBRARY_PATH": str(newest / "lib"), "__EGL_VENDOR_LIBRARY_FILENAMES": str(vendor),
                        "LIBGL_ALWAYS_SOFTWARE": "1"}


@contextlib.contextmanager
def fastest_llvmpipe(build, row, *arguments):
    """The winner of two heats among each Mesa with no threads, one for each core, and two for each."""
    cores = len(os.sched_getaffinity(0))
    with contextlib.ExitStack() as stack:
        players = [stack.enter_context(Player(program, row, *arguments, LP_NUM_THREADS=str(count), **variables))
                   for program, variables in mesas(build) for count in (0, cores, 2 * cores)]
        heats = [[player.turn(pose).wall for player in players] for pose in (0, 0)]
        times = [min(column) for column in zip(*heats)]
        winner = players[times.index(min(times))]
        for player in players:
            if player is not winner:
                player.close()
        yield winner


def ratio(numerators, denominators, digits=1):
    """The median of the turns' own ratios, and the range that holds the middle half of them."""
    low, middle, high = statistics.quantiles(a / b for a, b in zip(numerators, denominators))
    return f"{middle:.{digits}f}× ({low:.{digits}f}–{high:.{digits}f})"
