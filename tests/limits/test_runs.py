"""Huge sweeps, and the limits on trials, shards and threads."""

import csv
import io
import json
import resource

import pytest
from e2e.studies import MEMORY, one_error, stored_cases


def sweep(sizes, rates):
    return MEMORY + f"""[sweep]
"memory.size" = {{ from = "1 MiB", to = "1 TiB", points = {sizes}, spacing = "log" }}
"memory.upset_rate" = {{ from = "1e-9 /bit/h", to = "1e-6 /bit/h", points = {rates} }}
"""


def test_100000_cases_run_and_are_reported_in_a_gibibyte(capped):
    capped.write("s.toml", sweep(100, 1000))
    page = capped("run", "s.toml", "--trials", 2, "--format", "html", gib=1,
                  cpu_seconds=300).stdout
    assert len(page.encode()) < 5_000_000
    assert "all 100,000 cases agree" in page and "--format csv has all" in page


@pytest.mark.parametrize("form", ["json", "csv"])
def test_100000_cases_are_all_exported(capped, form):
    done = capped("exact", capped.write("s.toml", sweep(100, 1000)), "--format", form, gib=1)
    text = done.stdout
    cases = json.loads(text)["cases"] if form == "json" else csv.DictReader(io.StringIO(text))
    assert len({case["name"] for case in cases}) == 100_000


def test_a_sweep_past_its_limit_is_refused_at_once(capped):
    done = capped("run", capped.write("s.toml", sweep(1001, 1000)), status=2, cpu_seconds=2)
    assert "1,000,000" in one_error(done)


def test_the_most_trials_start_stop_and_resume(capped):
    command = ["run", capped.write("s.toml", MEMORY), "--trials", "1e15", "--time-limit", "1 s"]
    trials = []
    for _ in range(2):
        capped(*command, "--resume", status=75, gib=1)
        trials.append(capped.json("report", "s.h5")["cases"][0]["trials"])
    assert 0 < trials[0] < trials[1]


@pytest.mark.parametrize("words", [["--trials", 10**15 + 1], ["--threads", 4097],
                                   ["--shard", "0/1000001"], ["--shard", "1000000/1000000"]])
def test_a_flag_past_its_limit_is_refused_at_once(capped, words):
    one_error(capped("run", capped.write("s.toml", MEMORY), *words, status=2, cpu_seconds=2))
    assert not list(capped.folder.glob("*.h5*"))


def test_the_most_threads_give_the_same_bits(capped):
    command = ["run", capped.write("s.toml", MEMORY), "--trials", "1e8"]
    capped(*command, "--threads", 1, "-o", "one.h5")
    # The cap counts every thread's whole stack, touched or not.
    capped(*command, "--threads", 4096, "-o", "many.h5", env={"OMP_STACKSIZE": "512K"})
    assert stored_cases(capped.folder / "many.h5") == stored_cases(capped.folder / "one.h5")


def test_the_last_of_the_most_shards(capped):
    capped("run", capped.write("s.toml", MEMORY), "--trials", "1e13", "--shard", "999999/1000000",
           "-o", "last.h5")
    assert "missing" in one_error(capped("merge", "last.h5", "-o", "m.h5", status=2, gib=1))
    [case] = capped.json("merge", "last.h5", "-o", "m.h5", "--allow-partial", gib=1)["cases"]
    assert case["trials"] == pytest.approx(1e7, rel=0.02)


def test_more_shards_merge_than_files_may_be_open(capped):
    command = ["run", capped.write("s.toml", MEMORY), "--trials", "1e8", "--threads", 1]
    count = 100
    for index in range(count):
        capped(*command, "--shard", f"{index}/{count}", "-o", f"{index}.h5")
    before = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (64, before[1]))
    try:
        capped("merge", *(f"{index}.h5" for index in range(count)), "-o", "merged.h5", gib=1)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, before)
    capped(*command, "-o", "whole.h5")
    assert stored_cases(capped.folder / "merged.h5") == stored_cases(capped.folder / "whole.h5")


def test_solve_answers_1000_cases(capped):
    cases = capped.json("solve", capped.write("s.toml", sweep(10, 100)), "--for",
                        "memory.scrub_interval", "--target", "mttf >= 15 years", gib=1)["cases"]
    solved = [case for case in cases if case["status"] == "solved"]
    assert len(cases) == 1000 and len(solved) > 100
    assert all(case["mttf_hours"]["exact"] == pytest.approx(15 * 8760) for case in solved)


@pytest.mark.parametrize("bound, status", [("0.99999999999", 0), ("0.9999999999999", 2)])
def test_the_most_nines_in_a_reliability_target(capped, bound, status):
    capped("solve", capped.write("s.toml", MEMORY), "--for", "memory.scrub_interval", "--target",
           f"reliability >= {bound}", status=status)


@pytest.mark.parametrize("form", ["text", "json", "csv", "html"])
def test_a_title_of_ten_megabytes(capped, form):
    study = capped.write("s.toml", f'title = "{"<é& " * 2_000_000}"\n{MEMORY}')
    output = capped("exact", study, "--format", form, gib=1, cpu_seconds=20).stdout
    assert "MTTF" in output.upper()
    assert form != "html" or len(output.encode()) < 5_000_000
