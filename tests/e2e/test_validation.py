"""A small validation campaign, and the tests that it judges by."""

import importlib.util
import os
import shutil
import statistics
import subprocess

import pytest


def campaign(script, upsetmc, *args, env=None):
    return subprocess.run(["bash", script, "--program", upsetmc.command()[0], *map(str, args)],
                          cwd=upsetmc.folder, env={**os.environ, **(env or {})},
                          capture_output=True, text=True)


@pytest.fixture
def judge(root):
    spec = importlib.util.spec_from_file_location("judge", root / "jobs/validation/judge.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def test_a_small_campaign_passes_and_rejects_its_twins(upsetmc, root):
    """A false alarm comes once in 60 seeds at most."""
    done = campaign(root / "jobs/validate.sbatch", upsetmc,
                    "--models", 4, "--trials", 2e4, "--headline-trials", 1e6)
    assert done.returncode == 0, done.stdout + done.stderr
    (total,) = [line.strip("| ").split(" | ") for line in done.stdout.splitlines()
                if line.startswith("| All ")]
    assert int(total[1]) >= 80 and int(total[-1]) > 0.7 * int(total[1])
    assert "| St1 |" in done.stdout and "| Chipkill, no scrub |" in done.stdout


def test_a_copy_run_by_slurm_finds_the_driver_and_reports_a_broken_program(upsetmc, root):
    copy = shutil.copy(root / "jobs/validate.sbatch", upsetmc.folder / "slurm_script")
    done = campaign(copy, upsetmc, "--program", "false", "--only", "rcpu", "--models", 1,
                    env={"SLURM_SUBMIT_DIR": str(root), "SLURM_CPUS_PER_TASK": "1"})
    assert done.returncode == 1
    assert "rcpu-0: `exact` exited 1" in done.stdout and "FAILED" in done.stdout


def test_each_kind_of_fault_raises_its_own_objection(judge):
    quantiles = [(rank + 0.5) / 600 for rank in range(600)]

    def objections(p_value=lambda u: u, sigmas=lambda z: z, half_width=1.96):
        errors = [sigmas(statistics.NormalDist().inv_cdf(u)) for u in quantiles]
        return judge.objections([
            judge.Result("model", p_value(u), judge.Interval(abs(z) < half_width, z), None)
            for u, z in zip(quantiles, errors)])

    assert objections() == []
    for fault, words in [({"p_value": lambda u: u ** 1.4}, "not uniform"),
                         ({"p_value": lambda u: u ** 0.7}, "not uniform"),
                         ({"p_value": lambda u: u if u > 0.001 else 1e-9}, "KS p-value of 1e-09"),
                         ({"half_width": 1.6}, "intervals cover"),
                         ({"half_width": 2.7}, "intervals cover"),
                         ({"sigmas": lambda z: z + 0.2}, "lean one way"),
                         ({"sigmas": lambda z: z if z < 3 else 6}, "+6.0 standard errors off")]:
        (objection,) = objections(**fault)
        assert words in objection
