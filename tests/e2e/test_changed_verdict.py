"""A file, its /results and every report of it follow the last target and confidence given."""

import resource
import shutil

import h5py
import pytest
import upsetmc as package
from studies import MEMORY, one_error, root_attributes, stored_cases

EASY, HARD = "run.target=mttf >= 1 hour", "run.target=mttf >= 1e6 years"
RUN = ["run", "s.toml", "--trials", "1000", "--resume", "--set"]


@pytest.fixture(autouse=True)
def study(upsetmc):
    upsetmc.write("s.toml", MEMORY)


def result(path, column):
    with h5py.File(path) as file:
        return file["results"][column][0]


def test_a_finished_file_takes_a_new_target_and_confidence(upsetmc):
    path = upsetmc.folder / "s.h5"
    upsetmc(*RUN, EASY)
    assert result(path, "target") == b"met"
    cases, header, low = stored_cases(path), root_attributes(path), result(path, "mttf_hours.low")
    assert upsetmc.json(*RUN, HARD) == upsetmc.json("report", "s.h5")
    assert result(path, "target") == b"missed"
    printed = upsetmc.json(*RUN, HARD, "--set", "run.confidence=0.5")
    assert printed == upsetmc.json("report", "s.h5")
    assert result(path, "mttf_hours.low") == printed["cases"][0]["mttf_hours"]["low"] > low
    assert (stored_cases(path), root_attributes(path)) == (cases, header)


def test_a_released_file_takes_a_new_confidence(upsetmc, root):
    path = shutil.copyfile(root / "tests/e2e/format-1/memory.h5", upsetmc.folder / "s.h5")
    with h5py.File(path) as file:
        upsetmc.write("s.toml", file["study/resolved"][0].decode())
    before = upsetmc.json("report", "s.h5")["cases"][0]["mttf_hours"]
    printed = upsetmc.json("run", "s.toml", "--resume", "--set", "run.confidence=0.5")
    assert printed == upsetmc.json("report", "s.h5")
    assert result(path, "mttf_hours.low") > before["low"]
    with h5py.File(path) as file:
        assert file["study"].attrs["version"] == file.attrs["stream_version"] == 1


def test_a_read_only_file_refuses_a_new_target(upsetmc):
    upsetmc(*RUN, EASY)
    (upsetmc.folder / "s.h5").chmod(0o444)
    error = one_error(upsetmc(*RUN, HARD, status=2))
    assert "run.target" in error and "read-only" in error
    assert "is met" in upsetmc(*RUN, EASY).stdout


def test_a_python_result_agrees_with_itself(upsetmc):
    for target, verdict in ((EASY, "is met"), (HARD, "is missed")):
        found = package.run(upsetmc.folder / "s.toml", upsetmc.folder / "s.h5", trials=1000,
                            resume=True, overrides=dict([target.split("=", 1)]))
        assert verdict in found.answer and verdict in " ".join(found.text().split())


@pytest.mark.parametrize("one, other", [(EASY, HARD), ("run.confidence=0.9", "run.confidence=0.5")])
def test_merge_refuses_shards_that_are_judged_differently(upsetmc, one, other):
    shards = ["s.0-of-2.h5", "s.1-of-2.h5"]
    upsetmc(*RUN, one, "--shard", "0/2")
    upsetmc(*RUN, other, "--shard", "1/2")
    for order in (shards, shards[::-1]):
        error = one_error(upsetmc("merge", *order, "-o", "m.h5", status=2))
        assert one.split("=")[0] in error and "--resume" in error
    upsetmc(*RUN, other, "--shard", "0/2")
    merged = upsetmc.json("merge", *shards, "-o", "m.h5")
    assert merged["answer"] == upsetmc.json(*RUN, other)["answer"]


def test_the_summary_is_printed_if_only_results_do_not_fit(upsetmc):
    upsetmc(*RUN, EASY)
    limit = (upsetmc.folder / "s.h5").stat().st_size - 2000
    done = upsetmc(*RUN, EASY, "-o", "t.h5",
                   preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)))
    assert "is met" in done.stdout and "/results was not added" in done.stderr
