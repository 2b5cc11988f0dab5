"""Job arrays, precision and the ranks' traffic."""

import pytest
from studies import MEMORY, SWEEP, one_error, root_attributes, stored_cases


def run_shards(upsetmc, study, count, *words):
    for index in range(count):
        upsetmc("run", study, "--shard", f"{index}/{count}", "-o", f"{index}.h5", *words)
    return [f"{index}.h5" for index in range(count)]


@pytest.mark.parametrize("study, trials", [
    ("example:memory-sizes", 300001), ("example:rcpu-structures", 50),
    ("example:circuit-buffer-chain", 300001)])
def test_merged_shards_equal_the_single_run(upsetmc, study, trials):
    shards = run_shards(upsetmc, study, 3, "--trials", trials)
    assert "shard 1/3" in upsetmc.json("report", shards[1])["partial"]
    merged = upsetmc.json("merge", *reversed(shards), "-o", "merged.h5")
    single = upsetmc.json("run", study, "--trials", trials, "-o", "single.h5")
    assert merged["cases"] == single["cases"] and not merged["partial"]
    assert stored_cases(upsetmc.folder / "merged.h5") == stored_cases(upsetmc.folder / "single.h5")


def test_a_verdict_does_not_pass_cases_that_have_no_trials(upsetmc):
    upsetmc("run", upsetmc.write("s.toml", SWEEP), "--trials", "1000", "--shard", "0/2")
    verdict = upsetmc.json("report", "s.0-of-2.h5")["verdict"]
    assert verdict.startswith("Checked in part") and "3 of 6" in verdict
    assert not upsetmc.json("run", "example:fit-profile", "--shard", "0/2")["partial"]


def test_shards_that_do_not_belong_together_are_refused(upsetmc):
    shards = run_shards(upsetmc, upsetmc.write("s.toml", SWEEP), 4)

    def complaint(*files):
        message = one_error(upsetmc("merge", *files, "-o", "merged.h5", status=2))
        assert not (upsetmc.folder / "merged.h5").exists()
        return message

    assert "shards 1/4 and 3/4 are missing" in complaint(shards[0], shards[2])
    upsetmc("run", "s.toml", "--shard", "1/1000")
    assert "shards 0/1000 and 2/1000 to 999/1000 are missing" in complaint("s.1-of-1000.h5")
    assert "both hold shard 2/4" in complaint(*shards, shards[2])
    upsetmc("run", "s.toml", "--shard", "1/2")
    assert "overlap" in complaint(shards[0], "s.1-of-2.h5")
    upsetmc("run", "s.toml", "--shard", "3/4", "--seed", "9")
    assert "run.seed is 9 here but 1" in complaint(*shards[:3], "s.3-of-4.h5")
    assert "same --shard" in one_error(upsetmc("run", "s.toml", "-o", "0.h5", "--resume", status=2))

    upsetmc("merge", shards[0], shards[2], "-o", "merged.h5", "--allow-partial")
    upsetmc("run", "s.toml", "-o", "merged.h5", "--resume")
    upsetmc("run", "s.toml")
    assert stored_cases(upsetmc.folder / "merged.h5") == stored_cases(upsetmc.folder / "s.h5")


@pytest.mark.parametrize("words, field", [
    ([], "mttf_hours"), (["--set", "run.horizon=100 years", "--set", "run.mission=50 years"],
                         "unreliability")])
def test_precision_stops_at_the_same_place_on_any_ranks(upsetmc, words, field):
    common = ["run", upsetmc.write("s.toml", SWEEP), "--set", "run.precision=0.3%", *words]
    for case in upsetmc.json(*common, "--trials", "1e9")["cases"]:
        value = case[field]
        reach = max(value["high"] / value["estimate"] - 1, 1 - value["low"] / value["estimate"])
        assert reach <= 0.003
        assert reach > 0.002 or case["trials"] <= 2 ** 17
    capped = upsetmc.json(*common, "--trials", "100001", "-o", "other.h5")
    assert "reached before run.precision" in " ".join(capped["cases"][0]["notes"])
    upsetmc(*common, "--trials", "1e9", "-o", "other.h5", "--resume", ranks=3)
    assert stored_cases(upsetmc.folder / "other.h5") == stored_cases(upsetmc.folder / "s.h5")


def test_traffic_does_not_follow_the_trials(upsetmc):
    upsetmc("run", upsetmc.write("s.toml", MEMORY), "--trials", "3e8", ranks=2)
    # Thousands of blocks, and a handful of handovers.
    assert 0 < root_attributes(upsetmc.folder / "s.h5")["most_messages"] < 50
