"""Timing, and the rows that the benchmark prints."""

import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

KINCHECK = str(Path(sys.executable).with_name("kincheck"))
# The child reports on itself: Linux counts a parent's memory in a forked child's peak otherwise.
_PEAK = """
import atexit, pathlib, resource, sys
def report():
    status = pathlib.Path("/proc/self/status")
    if status.exists():
        peak = int(status.read_text().split("VmHWM:")[1].split()[0]) * 1024
    else:
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(peak, file=sys.stderr)
atexit.register(report)
from kincheck.cli import main
main()
"""


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    theirs: str
    ratio: float
    target: float
    at_least: bool

    def __str__(self) -> str:
        met = self.ratio >= self.target if self.at_least else self.ratio <= self.target
        goal = f"{'≥' if self.at_least else '≤'} {self.target:g}{'' if met else ', MISSED'}"
        return f"| {self.work} | {self.ours} | {self.theirs} | {self.ratio:.2f} | {goal} |"


def best_of(works: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The least seconds for each work. They take turns, so that a busy spell hurts all alike."""
    best = [float("inf")] * len(works)
    for _ in range(rounds):
        for index, work in enumerate(works):
            start = time.perf_counter()
            work()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def command(*arguments: object, status: int = 0) -> Callable[[], object]:
    """It must end with this exit status, or something else would have been timed."""

    def run() -> None:
        done = subprocess.run(list(map(str, arguments)), check=False, capture_output=True)
        if done.returncode != status:
            raise RuntimeError(f"{done.args} ended with {done.returncode}: {done.stderr.decode()}")

    return run


def peak_megabytes(*arguments: object) -> float:
    words = [sys.executable, "-c", _PEAK, *map(str, arguments)]
    return int(subprocess.run(words, check=True, capture_output=True).stderr.split()[-1]) / 1e6
