"""Drawing beside llvmpipe: from a camera to finished pixels, with the meshes resident on both sides."""
import contextlib
import statistics
import sys
from pathlib import Path

import numpy as np

from support import players

BUILD = Path(sys.argv[1])
ROUNDS = 2 * players.POSES
SETS = ["Baseline", "AVX2", "AVX-512"]


def differing_share(row, ours, theirs):
    """A pixel differs if only one side covers it, or both do in full and a channel is far off."""
    ours, theirs = (np.frombuffer(pixels, np.uint8).reshape(row.height, row.width, 4).astype(np.int16)
                    for pixels in (ours, theirs))
    theirs = theirs[::-1]
    far_off = (abs(ours - theirs)[..., :3].max(axis=2) > 24) & (np.minimum(ours, theirs)[..., 3] >= 250)
    return (far_off | ((ours[..., 3] > 0) != (theirs[..., 3] > 0))).sum() / ((ours | theirs)[..., 3] > 0).sum()


def contest(row):
    with contextlib.ExitStack() as stack:
        alone = stack.enter_context(players.frusta(BUILD, row, threads=1))
        if not alone.name:
            return print(f"| {row.name} | skipped: FRUSTA_TEST_DATA does not hold it |")
        sets = {simd: stack.enter_context(players.frusta(BUILD, row, simd=simd)) for simd in SETS}
        peer = stack.enter_context(players.fastest_llvmpipe(BUILD, row))
        best = [player for player in sets.values() if player.name][-1]
        times = {player: [] for player in (*sets.values(), peer, alone) if player.name}
        for pose in range(ROUNDS):
            for player, turns in times.items():
                turns.append(player.turn(pose).wall)
        share = differing_share(row, best.show(), peer.show())
    ratios = [players.ratio(times[peer], times[player]) if player.name else "" for player in sets.values()]
    theirs, ours = (statistics.median(times[player]) for player in (peer, best))
    print(f"| {row.name} | {theirs:.1f} ({peer.name}) | {ours:.2f} "
          f"| {' | '.join(ratios)} | {players.ratio(times[alone], times[best], 2)} | {share:.3%} |", flush=True)
    assert share <= row.differing, "the two did not draw the same picture"


print(f"| Work | llvmpipe, ms | Frusta, ms | {' | '.join(SETS)} | Over one thread | Pixels that differ |")
print("|---" * (5 + len(SETS)) + "|")
for each in players.chosen(players.ROWS):
    contest(each)
