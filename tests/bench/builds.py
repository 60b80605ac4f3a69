"""This build's drawing beside another's, by CPU time on one thread, which a busy machine disturbs little.

FRUSTA_BENCH_BUILDS names one or two commits or libfrusta.so files. The first is the base, and is HEAD if none
is named. The second is the working tree if it is left out. FRUSTA_BENCH_SIMD names an instruction set.
"""
import contextlib
import os
import statistics
import subprocess
import sys
from pathlib import Path

from support import players

BUILD = Path(sys.argv[1]).resolve()
ROOT = Path(__file__).parents[2]
ROUNDS = 2 * players.POSES
COPIES = 2  # of each side, as the addresses that a process happens to get are worth a percent or two


def library_of(name):
    if Path(name).is_file():
        return Path(name).resolve()
    commit = subprocess.check_output(["git", "-C", ROOT, "rev-parse", "--short", name], text=True).strip()
    folder = BUILD / "builds" / commit
    library = folder / "build/core/libfrusta.so"
    if not library.exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", folder], check=True,
                       input=subprocess.check_output(["git", "-C", ROOT, "archive", commit]))
        for command in (["-G", "Ninja", "-B", "build", "-DFRUSTA_CORE_ONLY=ON"], ["--build", "build"]):
            subprocess.run(["cmake", *command], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return library


def compare(row, libraries):
    simd = os.environ.get("FRUSTA_BENCH_SIMD", "best")
    with contextlib.ExitStack() as stack:
        sides = [stack.enter_context(players.frusta(BUILD, row, 1, simd, library))
                 for library in libraries * COPIES]
        if not all(side.name for side in sides):
            return print(f"| {row.name} | skipped: its file or a call that it needs is missing |")
        rounds = [[side.turn(pose, 0.015).cpu for side in sides] for pose in range(ROUNDS)]
        same = sides[0].show() == sides[1].show()
    base, other = ([min(times[side::2]) for times in rounds] for side in (0, 1))
    print(f"| {row.name} | {statistics.median(base):.2f} | {statistics.median(other):.2f} "
          f"| {players.ratio(other, base, 3)} | {'the same' if same else 'not the same'} |", flush=True)


def main():
    names = os.environ.get("FRUSTA_BENCH_BUILDS", "HEAD").split()
    libraries = [*map(library_of, names), BUILD / "core/libfrusta.so"][:2]
    print("| Work | Base, ms | Other, ms | Other over base | Pixels |\n|---|--:|--:|--:|---|")
    for row in players.chosen([*players.ROWS, players.PREVIEW]):
        compare(row, libraries)


main()
