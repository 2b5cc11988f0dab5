"""Slips on the command line and in the surroundings."""

import itertools
import re
import subprocess

import pytest
from conftest import PROGRAM
from studies import ENDLESS, MEMORY, one_error


@pytest.mark.parametrize("ranks", [None, 3])
def test_bad_input_is_one_message_with_line_and_nearest_key(upsetmc, ranks):
    upsetmc.write("s.toml", MEMORY.replace("upset_rate", "upsetrate"))
    message = one_error(upsetmc("run", "s.toml", status=2, ranks=ranks))
    assert "s.toml:7:" in message and "upsetrate" in message and "upset_rate" in message
    assert "--trials" in one_error(upsetmc("run", "s.toml", "--trails", "9", status=2, ranks=ranks))
    assert [path.name for path in upsetmc.folder.iterdir()] == ["s.toml"]


@pytest.mark.parametrize("words, told", [
    (["-o", "absent/x.h5"], "cannot be written"),
    (["-o", "."], "not a regular file"),
    (["-o", "s.toml", "--force"], "would replace the study"),
    (["--force", "--resume"], "only one"),
    (["--threads", "0"], "from 1 to"),
    (["--shard", "4/4"], "I/N"),
    (["--shard", "0/2", "--set", "run.precision=1%"], "run.precision"),
    (["--time-limit", "10"], "unit"),
    (["--checkpoint-interval", "0 s"], "longer than 0"),
    (["--trials", "0"], "trials"),
    (["--trials", "1e16"], "trials"),
    (["--format", "xml"], "json"),
    (["--alpha", "2"], "below 1"),
    (["--set", "run.horizon=1 day"], "beyond run.horizon"),
    (["--set", "run.confidence=95"], "between 0 and 1"),
    (["extra.toml"], "not expected"),
])
def test_a_slip_is_refused_before_simulating(upsetmc, words, told):
    upsetmc.write("s.toml", MEMORY)
    assert told in one_error(upsetmc("run", "s.toml", *ENDLESS, *words, status=2, timeout=60))
    assert (upsetmc.folder / "s.toml").read_text() == MEMORY


def test_a_file_is_replaced_only_with_force(upsetmc):
    upsetmc.write("s.toml", MEMORY)
    upsetmc.write("s.h5", "precious")
    assert "--force" in one_error(upsetmc("run", "s.toml", status=2))
    assert "not an HDF5 file" in one_error(upsetmc("run", "s.toml", "--resume", status=2))
    assert (upsetmc.folder / "s.h5").read_text() == "precious"
    upsetmc("run", "s.toml", "--force")
    assert sorted(path.name for path in upsetmc.folder.iterdir()) == ["s.h5", "s.toml"]


def test_a_key_with_no_effect_is_pointed_out(upsetmc):
    warning = "s.toml:9: memory.access_interval has no effect"
    study = upsetmc.write("s.toml", MEMORY.replace("mixed", "deterministic"))
    assert upsetmc("run", study, ranks=2).stderr.count(warning) == 1
    done = upsetmc("report", "s.h5", "--format", "html")
    assert warning in done.stderr and warning in done.stdout


@pytest.mark.parametrize("words, told", [
    (["run", "s.toml", "--format", "html", "-o", "out.html"], "-o out.h5 --format html > out.html"),
    (["run", "s.toml", "-o", "out.JSON", "--resume"], "--format json > out.json"),
    (["run", "s.toml", "-o", "out.xlsx"], "--format csv > out.csv"),
    (["run", "s.toml", "-o", "-"], "standard output"),
    (["merge", "a.h5", "-o", "out.csv"], "--format csv > out.csv"),
    (["exact", "s.toml", "--format", "html", "-o", "out.html"], "> FILE"),
    (["report", "a.h5", "--output=out.html"], "> FILE")])
def test_a_summary_is_not_asked_for_with_o(upsetmc, words, told):
    upsetmc.write("s.toml", MEMORY)
    assert told in one_error(upsetmc(*words, status=2))
    assert [path.name for path in upsetmc.folder.iterdir()] == ["s.toml"]


def test_a_result_under_any_name_can_be_resumed(upsetmc):
    upsetmc("run", upsetmc.write("s.toml", MEMORY), "--trials", "10", "-o", "plain")
    (upsetmc.folder / "plain").rename(upsetmc.folder / "out.html")
    upsetmc("run", "s.toml", "--trials", "20", "-o", "out.html", "--resume")


@pytest.mark.parametrize("words, told", [
    (["memory.toml"], "upsetmc run memory.toml"),
    (["example:memory-sizes", "--trials", "9"], "upsetmc run example:memory-sizes"),
    (["done.h5"], "upsetmc report done.h5"),
    (["validat"], "did you mean validate?"),
    (["hlep"], "did you mean --help?"),
    (["simulate", "s.toml"], "did you mean run?"),
    (["frobnicate"], "choose run, exact,"),
    (["--force", "run", "s.toml"], "flags come after the command"),
    (["run", "s.toml", "--trails=9"], "did you mean --trials?"),
    (["run", "s.toml", "--verbose"], "the flags of run are --output,"),
    (["exact", "s.toml", "--trials", "9"], "it is a flag of run")])
def test_a_wrong_word_gets_a_guess_only_where_it_is_close(upsetmc, words, told):
    assert told in one_error(upsetmc(*words, status=2))


def test_help_and_version_are_also_words(upsetmc):
    assert upsetmc("help").stdout == upsetmc("--help").stdout
    assert upsetmc("help", "merge").stdout == upsetmc("merge", "--help").stdout
    assert upsetmc("version").stdout == upsetmc("--version").stdout


def test_every_command_shows_an_example(upsetmc):
    commands = re.findall(r"^  (\w+)  ", upsetmc("--help").stdout.split("Subcommands")[1], re.M)
    assert commands == ["run", "exact", "report", "validate", "merge", "solve", "example"]
    for command in commands:
        assert f"Example:\n  upsetmc {command} " in upsetmc(command, "--help").stdout
    assert "no command" in one_error(upsetmc(status=2))


def test_every_example_runs_from_its_printed_text(upsetmc):
    names = [line.split()[0] for line in upsetmc("example").stdout.splitlines()]
    assert {"memory-sizes", "rcpu-structures"} <= set(names)
    for name in names:
        upsetmc.write("s.toml", upsetmc("example", name).stdout)
        page = upsetmc("run", "s.toml", "--force", "--trials", "2000", "--format", "html").stdout
        assert "<svg" in page, name


def test_validate_needs_an_exact_curve(upsetmc):
    upsetmc("run", "example:dram-codes", "--trials", "1000", "-o", "d.h5")
    done = upsetmc("validate", "d.h5", status=2)
    assert "exact curve" in done.stderr and "Not checked" in done.stdout


def test_unwritable_standard_output_is_an_error(upsetmc):
    with open("/dev/full", "w") as full:
        done = subprocess.run(upsetmc.command("example"), stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 3 and b"standard output" in done.stderr


def test_examples_are_listed_by_model_with_the_papers_figures_last(upsetmc):
    names = [line.split()[0] for line in upsetmc("example").stdout.splitlines()]
    figures = [name for name in names if "-figure-" in name]
    assert figures and names[-len(figures):] == figures
    groups = [list(group) for _, group in
              itertools.groupby(names[:-len(figures)], lambda name: name.split("-")[0])]
    assert len(groups) == len({name.split("-")[0] for name in names})
    assert {"memory-sizes", "rcpu-structures", "system-tmr"} <= {group[0] for group in groups}
    on_terminal = subprocess.run(["script", "-qec", f"{PROGRAM} example", "/dev/null"],
                                 capture_output=True, text=True, stdin=subprocess.DEVNULL).stdout
    assert sum(line.endswith(":") for line in on_terminal.splitlines()) == len(groups) + 1


def test_no_mpi_refuses_a_value(upsetmc):
    assert "takes no value" in upsetmc("example", "--no-mpi=true", status=2).stderr
