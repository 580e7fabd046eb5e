#!/usr/bin/python3
"""The kernel against Linux, in the same QEMU, with the same disk settings and workload (touch.h).

The runs of one comparison alternate, and each figure is the median of ROUNDS.
"""
import ctypes
import errno
import os
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median

from common import PAGELAB, ROOT, ROUNDS, heading, row

LINUX = ROOT / "test" / "bench" / "linux" / "run.sh"
PAGES, FRAMES, REFERENCES = 8192, 2048, 32768
TARGETS = {"rand-read": 4, "rand-write": 4, "hot-cold": 4, "seq-read": 10, "seq-write": 10}
BELADY = "1 2 3 4 1 2 5 1 2 3 4 5"


def output_of(*command, **options):
    return subprocess.run([str(word) for word in command], check=True, text=True,
                          stdout=subprocess.PIPE, stdin=subprocess.DEVNULL, **options).stdout


def figures(line):
    pairs = (word.split("=") for word in line.split())
    return {key: float(value) for key, value in pairs if value.replace(".", "", 1).isdigit()}


def disk_interface():
    """What pagelab gives its own disks: io_uring where the host allows it."""
    io_uring_setup = 425
    ctypes.CDLL(None, use_errno=True).syscall(io_uring_setup, 1, None)
    return "io_uring" if ctypes.get_errno() == errno.EFAULT else "threads"


def linux(pattern, frames=FRAMES, read_ahead=3):
    """Linux sometimes kills a writer that outruns its reclaim; then it is only throttled."""
    command = [LINUX, "run", pattern, PAGES, frames, REFERENCES, read_ahead]
    for limit in ("max", "max", "high"):
        try:
            environment = {**os.environ, "LIMIT": limit, "AIO": disk_interface()}
            return figures(output_of(*command, env=environment, stderr=subprocess.DEVNULL))
        except subprocess.CalledProcessError as error:
            failure = error
    raise failure


def ours(touch, pattern, pages=PAGES, frames=FRAMES, references=REFERENCES, cluster=32, flags=()):
    return figures(output_of(PAGELAB, "run", "--mem", "256M", "--swap", "2G", *flags, "--add",
                             touch, "--", "touch", pattern, pages, frames, references, cluster))


def timed(*arguments):
    start = time.perf_counter()
    output_of(PAGELAB, *arguments)
    return {"seconds": time.perf_counter() - start}


def alternate(*runs, rounds=ROUNDS):
    """For each run, the median of each of its figures."""
    results = zip(*[[run() for run in runs] for _ in range(rounds)])
    return [{key: median(each[key] for each in series) for key in series[0]} for series in results]


def against_linux(touch):
    heading("Work", "Pagelab, µs", "Linux, µs", "Linux's read-ahead", "Speed-up", "Target",
            "Pages read, Pagelab / Linux")
    for pattern, target in TARGETS.items():
        mine, on, off = alternate(lambda: ours(touch, pattern), lambda: linux(pattern),
                                  lambda: linux(pattern, read_ahead=0))
        best = min(on, off, key=lambda result: result["us_per_ref"])
        row(pattern, f"{mine['us_per_ref']:.1f}", f"{best['us_per_ref']:.1f}",
            "on" if best is on else "off", f"{best['us_per_ref'] / mine['us_per_ref']:.1f}×",
            f"{target}×", f"{mine['pswpin']:.0f} / {best['pswpin']:.0f} = "
            f"{mine['pswpin'] / best['pswpin']:.3f}")

    mine, theirs = (each["fill_us_per_page"] for each in alternate(
        lambda: ours(touch, "seq-read", frames=2 * PAGES), lambda: linux("seq-read", frames=0)))
    row("zero-fill fault", f"{mine:.1f}", f"{theirs:.1f}", "", f"{theirs / mine:.1f}×", "5×", "")


def against_floors(touch):
    heading("Work", "Measured", "Against", "Ratio", "Target")
    clean, = alternate(lambda: ours(touch, "rand-read", cluster=1))
    row("major fault, clean victim, no clustering", f"{clean['us_per_fault']:.1f} µs",
        f"bare read, {clean['bare_read_us']:.1f} µs",
        f"{clean['us_per_fault'] / clean['bare_read_us']:.2f}", "at most 1.3")

    replay, boot = (each["seconds"] for each in alternate(
        lambda: timed("replay", "-p", "fifo,clock,lru,opt", "-f", "1-7", "-r", BELADY),
        lambda: timed("run", "--", "poweroff"), rounds=3 * ROUNDS))
    row("replay of Belady's string, 4 policies, 1-7 frames", f"{replay:.2f} s",
        f"boot to poweroff, {boot:.2f} s", f"{replay / boot:.2f}", "at most 2")

    watched, = alternate(lambda: ours(touch, "rand-read", pages=512, references=100000, cluster=1,
                                      flags=["-p", "lru"]))
    row("watching every reference", f"{watched['soft_faults_per_s']:,.0f} soft faults/s", "", "",
        "80,000")

    for name, larger in (("frames and pages", {"pages": 10 * PAGES, "frames": 10 * FRAMES}),
                         ("pages", {"pages": 10 * PAGES}),
                         ("references", {"references": 10 * REFERENCES})):
        large, small = (each["us_per_fault"] for each in alternate(
            lambda: ours(touch, "rand-write", **larger), lambda: ours(touch, "rand-write")))
        row(f"rand-write with ten times the {name}", f"{large:.1f} µs a fault", f"{small:.1f} µs",
            f"{large / small:.2f}", "at most 1.5")


def main():
    print(output_of(LINUX, "build").split(" in ")[0].replace("built", "Linux"), end="; ")
    print(output_of("qemu-system-riscv64", "--version").splitlines()[0], end="; ")
    print(f"aio={disk_interface()}; medians of {ROUNDS}\n")
    os.environ.pop("QEMU", None)  # the Linux harness knows only the one on PATH
    with tempfile.TemporaryDirectory() as folder:
        touch = Path(folder) / "touch"
        output_of(PAGELAB, "cc", "-O2", f"-I{ROOT}", ROOT / "test/guest/bench/touch.c", "-o", touch)
        against_linux(touch)
        print()
        against_floors(touch)


if __name__ == "__main__":
    main()
