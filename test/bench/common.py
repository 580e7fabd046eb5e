"""What the benchmarks share: where the product is, how often to measure, and Markdown tables."""
import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGELAB = ROOT / "build" / "pagelab"
ROUNDS = int(os.environ.get("ROUNDS", 3))


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def heading(*cells):
    row(*cells)
    row(*["---"] * len(cells))
