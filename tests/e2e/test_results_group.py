"""/results in the file holds what the CSV does, as numbers, and is never stale."""

import csv
import io
import shutil
import signal

import h5py
import numpy as np
import pytest
from background import OFTEN, UNENDING, watch
from conftest import ROOT
from studies import MEMORY, SWEEP


def results_in(path):
    with h5py.File(path) as file:
        if "results" not in file:
            return None
        return {name: dataset[()] for name, dataset in file["results"].items()}


def check_against_csv(upsetmc, name):
    rows = list(csv.DictReader(io.StringIO(upsetmc("report", name, "--format", "csv").stdout)))
    stored = results_in(upsetmc.folder / name)
    fields = [column for column in rows[0] if not column.startswith("parameter")]
    assert [column for column in stored if not column.startswith("parameter")] == fields
    for column in fields:
        cells = [row[column] for row in rows]
        if stored[column].dtype.kind == "S":
            assert [text.decode() for text in stored[column]] == cells
        else:
            numbers = [float({"": "nan", "true": 1, "false": 0}.get(cell, cell)) for cell in cells]
            np.testing.assert_array_equal(stored[column], numbers, column)
    return stored


@pytest.mark.parametrize("example", ["rcpu-structures", "dram-codes", "circuit-buffer-chain",
                                     "fit-profile"])
def test_every_column_of_the_csv_is_a_dataset(upsetmc, example):
    upsetmc("run", f"example:{example}", "--trials", "1000", "-o", "s.h5")
    check_against_csv(upsetmc, "s.h5")


def test_swept_quantities_are_numbers_with_units(upsetmc):
    upsetmc("run", upsetmc.write("s.toml", SWEEP), "--trials", "1000")
    stored = check_against_csv(upsetmc, "s.h5")
    assert list(stored["parameters.memory.size"]) == [2**20] * 3 + [2**27] * 3
    assert stored["parameters.memory.scrubbing"][2] == b"mixed"
    assert stored["trials"].dtype == np.uint64
    with h5py.File(upsetmc.folder / "s.h5") as file:
        assert file["results/parameters.memory.size"].attrs["units"] == b"B"


def test_the_samples_of_an_uncertainty_are_no_rows(upsetmc):
    law = '{ uniform = { from = "1e-5 /bit/day", to = "2e-5 /bit/day" } }'
    upsetmc.write("s.toml", f'{MEMORY}[uncertainty]\nsamples = 50\n"memory.upset_rate" = {law}\n')
    upsetmc("run", "s.toml", "--trials", "100")
    assert len(check_against_csv(upsetmc, "s.h5")["name"]) == 1


def test_it_follows_an_extension_and_is_absent_while_trials_are_missing(upsetmc):
    upsetmc.write("s.toml", MEMORY)
    for trials in (1000, 2000):
        upsetmc("run", "s.toml", "--trials", trials, "--resume")
        assert list(check_against_csv(upsetmc, "s.h5")["trials"]) == [trials]
    with watch(upsetmc, "run", "s.toml", *UNENDING, *OFTEN, "--resume") as run:
        run.wait_for_a_save()
        assert results_in(run.result) is None
        run.process.send_signal(signal.SIGUSR1)
        assert run.status() == 75
    assert results_in(run.result) is None


def test_a_merge_has_its_own(upsetmc):
    upsetmc.write("s.toml", SWEEP)
    for index in (0, 1):
        upsetmc("run", "s.toml", "--trials", "1000", "--shard", f"{index}/2", "-o", f"{index}.h5")
    assert check_against_csv(upsetmc, "1.h5")["partial"].all()
    upsetmc("merge", "0.h5", "-o", "part.h5", "--allow-partial")
    assert check_against_csv(upsetmc, "part.h5")["partial"].all()
    upsetmc("merge", "0.h5", "1.h5", "-o", "whole.h5")
    assert list(check_against_csv(upsetmc, "whole.h5")["trials"]) == [1000] * 6


def test_a_resume_adds_it_only_for_the_files_own_study(upsetmc):
    command = ["run", upsetmc.write("s.toml", MEMORY), "--trials", "1000", "--resume"]
    upsetmc(*command)
    # As if the run had been killed during its summary.
    with h5py.File(upsetmc.folder / "s.h5", "r+") as file:
        del file["results"]
    upsetmc(*command, "--set", "memory.size=131072 KiB")
    assert results_in(upsetmc.folder / "s.h5") is None
    upsetmc(*command)
    check_against_csv(upsetmc, "s.h5")


def test_a_released_file_gets_it_by_a_merge(upsetmc):
    shutil.copy(ROOT / "tests/e2e/format-1/memory.h5", upsetmc.folder)
    upsetmc("merge", "memory.h5", "-o", "new.h5")
    check_against_csv(upsetmc, "new.h5")
    assert results_in(upsetmc.folder / "memory.h5") is None
