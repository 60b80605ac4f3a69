"""Timing work that takes some milliseconds."""
import statistics
import time
from collections.abc import Callable

ROUNDS = 7


def milliseconds(work: Callable[[], object], rounds: int = ROUNDS) -> float:
    """The median of a few runs."""
    samples = []
    for _ in range(rounds):
        start = time.perf_counter()
        work()
        samples.append(1000 * (time.perf_counter() - start))
    return statistics.median(samples)
