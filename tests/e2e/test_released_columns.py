"""The first release's CSV columns keep their places; new ones come after them."""

import json
from pathlib import Path

import pytest

RELEASED = json.loads((Path(__file__).parent / "format-1" / "csv-headers.json").read_text())


@pytest.mark.parametrize("name", RELEASED)
def test_released_columns_keep_their_places(upsetmc, name):
    def check(released, *command):
        header = upsetmc(*command, "--format", "csv").stdout.split("\n")[0]
        assert (header + ",").startswith(released + ","), command

    check(RELEASED[name]["exact"], "exact", f"example:{name}")
    check(RELEASED[name]["run"], "run", f"example:{name}", "--trials", "2000", "-o", "a.h5")
    for table, released in RELEASED[name]["tables"].items():
        check(released, "report", "a.h5", "--table", table)
