"""run.generator = "boost", in every model that simulates."""

import h5py
import pytest

BOOST = ("--set", "run.generator=boost")
STUDIES = ["memory-sizes", "memory-interleave", "dram-codes", "rcpu-structures", "system-router",
           "system-satellite", "circuit-buffer-chain"]


@pytest.mark.parametrize("study", STUDIES)
def test_boost_draws_other_trials_with_the_same_bits_on_any_ranks(upsetmc, study):
    def cases(*options, **launch):
        return upsetmc.json("run", f"example:{study}", "--trials", "2e4", "--force", *options,
                            **launch)["cases"]

    alone = cases(*BOOST, "--threads", "1")
    assert cases(*BOOST, "--threads", "2", ranks=2) == alone
    with h5py.File(upsetmc.folder / f"{study}.h5") as file:
        assert file.attrs["generator"] == b"boost"
    assert cases() != alone


@pytest.mark.parametrize("study, wrong", [
    ("memory-sizes", "memory.upset_rate=1.05e-5 /bit/day"),
    ("rcpu-structures", "rcpu.hardware_rate=1.1e-6 /h")])
def test_boost_agrees_with_the_exact_curves(upsetmc, study, wrong):
    upsetmc("run", f"example:{study}", "--trials", "1e5", *BOOST, "-o", "a.h5")
    # A false alarm once in 1,000.
    upsetmc("validate", "a.h5", "--alpha", "0.1%")
    upsetmc("validate", "a.h5", "--alpha", "0.1%", "--set", wrong, status=1)


def test_generators_are_never_mixed(upsetmc):
    run = ("run", "example:rcpu-structures", "--trials", "1e5")
    upsetmc(*run, "--shard", "0/2", "-o", "a.h5")
    upsetmc(*run, "--shard", "1/2", "-o", "b.h5", *BOOST)
    assert "run.generator" in upsetmc("merge", "a.h5", "b.h5", "-o", "c.h5", status=2).stderr
    refused = upsetmc(*run, "--shard", "0/2", "-o", "a.h5", "--resume", *BOOST, status=2)
    assert "run.generator is boost here but xoshiro" in refused.stderr
