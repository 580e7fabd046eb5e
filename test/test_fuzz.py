"""A short seeded run of every fuzzer in test/fuzz/; with FUZZ_SECONDS, a long unseeded one.

NAME.c starts from the files in test/fuzz/NAME/, and from those that a line of its source names
with patterns relative to the root, such as "Seeds: test/data/inputs fs.img build/user/root/ec*".
An input that fails is left in build/fuzz/; give it to build/fuzz/NAME to see the failure again.
"""
import os
import re
import shutil

import pytest

from harness import BUILD, ROOT, TIMEOUT, execute

SHORT_RUN = ["-seed=1", "-runs=50000", "-max_total_time=6"]  # whichever ends first
LENGTH_MAX = 65536


def seeds(source):
    places = [source.with_suffix("")]
    for line in re.findall(r"Seeds: (.*?)(?:\*/)?$", source.read_text(), re.MULTILINE):
        for pattern in line.split():
            assert list(ROOT.glob(pattern)), f"no seed matches {pattern}"
            places += ROOT.glob(pattern)
    files = [file for place in places for file in (place, *place.glob("*")) if file.is_file()]
    return sorted(files)


@pytest.mark.parametrize("source", sorted((ROOT / "test" / "fuzz").glob("*.c")),
                         ids=lambda source: source.stem)
def test_fuzzer(source, tmp_path):
    program = BUILD / "fuzz" / source.stem
    execute("make", program.relative_to(ROOT), cwd=ROOT)
    for number, seed in enumerate(seeds(source)):
        shutil.copyfile(seed, tmp_path / str(number))

    seconds = int(os.environ.get("FUZZ_SECONDS", 0))
    effort = [f"-max_total_time={seconds}"] if seconds else SHORT_RUN
    longest = max([4096] + [seed.stat().st_size for seed in tmp_path.iterdir()])
    result = execute(program, *effort, f"-max_len={min(longest, LENGTH_MAX)}", "-timeout=30",
                     f"-artifact_prefix={program}-", tmp_path, timeout=TIMEOUT + seconds)
    assert re.search(r"^Done \d+ runs", result.stderr, re.MULTILINE)
