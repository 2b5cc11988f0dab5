"""Files of format version 1, and what they reported when written. Neither is ever rewritten."""

import json
import shutil
from pathlib import Path

import h5py
import pytest

KEPT = Path(__file__).parent / "format-1"
KINDS = ["memory", "rcpu", "system", "dram", "circuit", "fit", "criticality"]


def still_reported(now, then, path="cases"):
    """Later versions may add fields and reword notes, but must keep every value."""
    if isinstance(then, dict):
        for key in then.keys() - {"notes"}:
            still_reported(now[key], then[key], f"{path}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), path
        for index, item in enumerate(then):
            still_reported(now[index], item, f"{path}.{index}")
    else:
        assert now == (pytest.approx(then, rel=1e-5, abs=0) if type(then) is float else then), path


@pytest.mark.parametrize("kind", KINDS)
def test_a_version_1_file_opens_whole(upsetmc, kind):
    with h5py.File(KEPT / f"{kind}.h5") as file:
        assert file.attrs["format_version"] == 1
    cases = upsetmc.json("report", KEPT / f"{kind}.h5")["cases"]
    still_reported(cases, json.loads((KEPT / f"{kind}.json").read_text()))


def test_a_version_1_file_can_be_extended(upsetmc):
    shutil.copy(KEPT / "memory.h5", upsetmc.folder)
    with h5py.File(KEPT / "memory.h5") as file:
        upsetmc.write("memory.toml", file["study/resolved"][0].decode())
    case = upsetmc.json("run", "memory.toml", "--resume", "--trials", "2e5")["cases"][0]
    assert case["trials"] == 200000
    # A false alarm once in 1,000.
    upsetmc("validate", "memory.h5", "--alpha", "0.1%")
    upsetmc("validate", "memory.h5", "--set", "memory.upset_rate=1.05e-5 /bit/day", status=1)
