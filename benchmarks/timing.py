"""Timing two sides in turn, and printing their ratio."""

import time
import tracemalloc

import numpy as np


def in_turn(*sides, repeats=15):
    """Return each side's best time in seconds, and its last result."""
    best, results = [np.inf] * len(sides), [None] * len(sides)
    for _ in range(repeats):
        for index, side in enumerate(sides):
            results[index] = None
            start = time.perf_counter()
            results[index] = side()
            best[index] = min(best[index], time.perf_counter() - start)
    return best, results


def show(work, ours, theirs, faster=False):
    ratio = (
        f"{theirs / ours:6.1f}× faster" if faster else f"{ours / theirs:6.2f}× the time"
    )
    print(
        f"{work:<58}{ratio:<18}({ours * 1e3:.1f} ms, {theirs * 1e3:.1f} ms)", flush=True
    )


def added_memory(work):
    """Return the most bytes that Python and numpy held during some work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def grown(work, large, usual):
    """Print what ten times the size costs, in time and in memory."""
    (slow, quick), _ = in_turn(large, usual, repeats=2)
    memory = added_memory(large) / added_memory(usual)
    print(
        f"{work:<58}{slow / quick:6.1f}× the time, {memory:.1f}× the memory", flush=True
    )
