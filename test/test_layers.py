"""Dependencies point one way, as docs/architecture.md draws them."""
import re

import pytest

from harness import ROOT

PORTABLE = {"kernel/lib", "kernel/policy"}
KERNEL = ["lib", "arch", "sched", "dev", "vm", "fs", "proc"]  # from the bottom up

# The folders whose headers each folder may include, besides its own and abi.h.
BELOW = {
    **{f"kernel/{name}": {f"kernel/{lower}" for lower in KERNEL[:level]}
       for level, name in enumerate(KERNEL)},
    "kernel/policy": {"kernel/lib"},
    "common": PORTABLE,
    "tools": {*PORTABLE, "common"},
    "tools/support": {"kernel/lib", "common"},
    "tools/machine": {"kernel/lib", "common", "tools/support"},
    "user": {*PORTABLE, "common"},
    "user/lib": {"kernel/lib"},
    "user/support": {*PORTABLE, "common"},
}
BELOW["kernel/vm"].add("kernel/policy")


def included_by(source):
    for name in re.findall(r'(?m)^#include "(.*)"', source.read_text()):
        places = (ROOT / name, ROOT / "kernel" / name, source.parent / name)
        yield next(place for place in places if place.exists()).resolve()


@pytest.mark.parametrize("folder", BELOW)
def test_a_folder_uses_only_those_below_it(folder):
    allowed = [ROOT / name for name in (folder, *BELOW[folder], "kernel/abi.h")]
    sources = list((ROOT / folder).rglob("*.[chS]"))
    assert sources
    assert [f"{source.relative_to(ROOT)} includes {header.relative_to(ROOT)}"
            for source in sources for header in included_by(source)
            if not any(header.is_relative_to(place) for place in allowed)] == []
