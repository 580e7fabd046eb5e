#!/usr/bin/python3
"""How `pagelab sim` and `pagelab analyze` scale. Prints rows of a Markdown table.

Each time is that of the whole process, reading a text file: the median of ROUNDS, with the runs
of one comparison alternated.
"""
import json
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

from common import PAGELAB, ROUNDS, heading, row

REFERENCES, PAGES, FRAMES = 10_000_000, 100_000, 10_000
POLICIES = ("lru", "clock", "opt")


def make_trace(folder, pattern, references, pages):
    path = Path(folder) / f"{pattern}-{references}-{pages}"
    if not path.exists():
        with open(path, "wb") as file:
            subprocess.run([PAGELAB, "convert", "--pattern",
                            f"{pattern}:refs={references}:pages={pages}"], stdout=file, check=True)
    return path


def measure(*commands):
    """For each command, its median seconds and what it printed."""
    times, outputs = [[] for _ in commands], {}
    for _ in range(ROUNDS):
        for index, command in enumerate(commands):
            start = time.monotonic()
            outputs[index] = subprocess.run([PAGELAB, *map(str, command)], check=True,
                                            stdout=subprocess.PIPE).stdout
            times[index].append(time.monotonic() - start)
    return [(median(seconds), outputs[index]) for index, seconds in enumerate(times)]


def sim(policy, frames, trace):
    return "sim", "-p", policy, "-f", frames, "--format", "json", trace


def compare_curves(folder):
    trace = make_trace(folder, "zipf", REFERENCES, PAGES)
    for policy, target in (("lru", "at most 10×"), ("opt", "")):
        (one, _), (curve, _) = measure(sim(policy, FRAMES, trace),
                                       ("analyze", "-p", policy, "--format", "csv", trace))
        row(f"{policy}'s whole curve, against one `sim` run", f"{curve:.2f} s",
            f"{one:.2f} s", f"{curve / one:.2f}×", target)


def compare_scales(folder):
    """More frames mean fewer faults among the same hits, which alone raises the time per fault.
    So the frames are also raised on a uniform pattern, where nearly every reference faults."""
    usual = ("zipf", REFERENCES, PAGES, FRAMES)
    scales = [
        ("references", ("zipf", REFERENCES // 10, PAGES, FRAMES), usual),
        ("pages", usual, ("zipf", REFERENCES, PAGES * 10, FRAMES)),
        ("frames", ("zipf", REFERENCES, PAGES, FRAMES // 10), usual),
        ("frames, uniform pattern", ("uniform", REFERENCES, PAGES * 10, FRAMES // 10),
         ("uniform", REFERENCES, PAGES * 10, FRAMES)),
    ]
    for name, *sizes in scales:
        for policy in POLICIES:
            commands = [sim(policy, frames, make_trace(folder, *trace)) for *trace, frames in sizes]
            runs = [(seconds, json.loads(output)[0]["faults"])
                    for seconds, output in measure(*commands)]
            small, large = (seconds / faults for seconds, faults in runs)
            row(f"`sim` of {policy}, ten times the {name}",
                *(f"{seconds:.2f} s, {faults:,} faults" for seconds, faults in runs[::-1]),
                f"{large / small:.2f}× a fault", "at most 1.5×")


def main():
    heading("Work", "Measured", "Against", "Ratio", "Target")
    with tempfile.TemporaryDirectory() as folder:
        compare_curves(folder)
        compare_scales(folder)


if __name__ == "__main__":
    main()
