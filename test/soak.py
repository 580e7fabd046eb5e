"""make soak: the random test of test/guest/model.c, for a million faults under each policy.

SEED chooses the walk, FAULTS its length, and POLICY a comma list of policies in place of all.
Every fourth run has a slow disk.
"""
import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from vm_tools import VmTests, program_policies

SEED = int(os.environ.get("SEED", 1))
FAULTS = int(os.environ.get("FAULTS", 1000000))
CHOSEN = os.environ.get("POLICY")


def soak(number, policy):
    with tempfile.TemporaryDirectory() as folder:
        disk_time = 50 if number % 4 == 0 else 0
        VmTests(Path(folder)).run_model(SEED + number, FAULTS, disk_time, [policy], timeout=7200)
    print(f"{policy}: nothing lost in {FAULTS} faults (seed {SEED + number})", flush=True)


if __name__ == "__main__":
    policies = CHOSEN.split(",") if CHOSEN else program_policies()
    with ThreadPoolExecutor(os.cpu_count()) as workers:
        for run in [workers.submit(soak, *each) for each in enumerate(policies)]:
            run.result()
