"""Every example opens with its answer, and its summary fits a screen."""

import pytest
from conftest import ROOT

EXAMPLES = sorted(path.stem for path in (ROOT / "data").glob("*.toml"))
COLUMNS, LINES = 80, 40


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_answer_comes_first_and_the_summary_fits(upsetmc, name):
    terminal = {"env": {"COLUMNS": str(COLUMNS)}}
    text = upsetmc("run", f"example:{name}", "--trials", 2000, "-o", "r.h5", **terminal).stdout
    answer = upsetmc.json("report", "r.h5")["answer"]
    assert any(letter.isdigit() for letter in answer) and answer.endswith(".")
    assert "".join(text.split("\n\n")[1].split()).startswith("".join(answer.split()))
    for summary in (text, upsetmc("exact", f"example:{name}", **terminal).stdout):
        lines = summary.splitlines()
        assert max(map(len, lines)) <= COLUMNS and len(lines) <= LINES, summary
        assert "P(fail" not in summary
