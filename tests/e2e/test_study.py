"""Studies as people type them, through the whole program."""

import re

import pytest

CLEAN = """title = "Routeur à 10 °C"
[run]
trials = 1000
[memory]
size = "128 MiB"
data_bits = 32
check_bits = 7
upset_rate = "1e-5 /bit/day"
scrubbing = "mixed"
scrub_interval = "10 s"
[sweep]
"memory.access_interval" = ["500 us", "1000 s"]
"""
TYPED = """Title = “Routeur à 10 °C”
[Run]
TRIALS = 1_000
[MEMORY]
Size\u00a0= "1 Gbit"
data_bits = 32.0
check_bits = "7"
upset_rate = "1×10^-5 upsets per bit per day"
scrubbing = "Mixed"
scrub_interval = "10,0\u00a0sec"
[Sweep]
Memory.Access_Interval = ["500µs", "1E+03 seconds"]
"""


@pytest.mark.parametrize("encoding, line_end", [
    ("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("utf-16-be", "\n"), ("cp1252", "\r")])
def test_a_typed_study_gives_the_clean_result(upsetmc, encoding, line_end):
    (upsetmc.folder / "typed.toml").write_bytes(TYPED.replace("\n", line_end).encode(encoding))
    clean = upsetmc.json("exact", upsetmc.write("clean.toml", CLEAN))
    assert upsetmc.json("exact", "typed.toml") == clean
    assert clean["cases"][1]["parameters"] == {"memory.access_interval": "1000 s"}


@pytest.mark.parametrize("key, spellings", [
    ("memory.scrub_interval", ["10 s", "10s", "10 sec", "10 seconds", "10\u00a0s", "10 S"]),
    ("memory.scrub_interval", ["0.0005 s", "500 \u00b5s", "500 \u03bcs", "500 us"]),
    ("memory.upset_rate", [
        "1e-5 /bit/day", "1E-05 /bit/day", "1×10^-5 /bit/day", "1e\u22125 /bit/day",
        "1×10^\u22125 /bit/day", "1e-5 upsets/bit/day", "1e-5 per bit per day",
        "0,00001 /bit/day"]),
    ("memory.size", ["128 MiB", "128MB", "1 Gbit"]),
    ("run.trials", ["1000000", "1e6", "1_000_000"])])
def test_every_spelling_gives_the_same_simulation(upsetmc, key, spellings):
    """The first spelling is given as a flag, and the others in the file."""
    clean = CLEAN.split("[sweep]")[0] + 'access_interval = "1 h"\n'
    name = key.split(".")[1]

    def cases(study, *flags):
        return upsetmc.json("run", upsetmc.write("s.toml", study), "--force", *flags)["cases"]

    expected = cases(clean, "--set", f"{key}={spellings[0]}")
    for text in spellings[1:]:
        value = text if name == "trials" else f'"{text}"'
        assert cases(re.sub(f"(?m)^{name} = .*", f"{name} = {value}", clean)) == expected, text


def test_a_rate_may_have_one_over_its_unit(upsetmc):
    def cases(rate):
        return upsetmc.json("exact", "example:fit-profile", f"--set=fit.base_rate={rate}")["cases"]

    assert cases("1e-6 1/h") == cases("1000 FIT") != cases("1e-6 1/s")


@pytest.mark.parametrize("setting, cause", [
    ("scrub_interval=1,000 s", "thousands or decimals"), ("size=128 mb", "bytes or bits"),
    ("upset_rate=nan /bit/day", "not a number"), ("upset_rate=\u22121 /bit/day", "negative"),
    ("size=1e400 MB", "too large"), ("upset_rate=1e-6 1/h", "is a rate, not an upset rate")])
def test_a_doubtful_quantity_is_refused_with_its_cause(upsetmc, setting, cause):
    study = upsetmc.write("s.toml", CLEAN)
    assert cause in upsetmc("run", study, "--set", f"memory.{setting}", status=2).stderr


def test_an_error_is_one_line_with_its_place(upsetmc):
    study = upsetmc.write("s.toml", CLEAN.replace("scrub_interval", "scrub_intervall"))
    [line] = upsetmc("exact", study, status=2).stderr.splitlines()
    assert "s.toml:10: unknown key" in line and "nearest is memory.scrub_interval," in line


@pytest.mark.parametrize("setting, cause", [
    ("run.trials=1.1e15", "limit of 1,000,000,000,000,000"),
    ("memory.scrub_interval=10 m", "minutes or months"),
    ("sweep.run.seed={from=1, to=500001}", "limit of 1,000,000 cases")])
def test_a_bad_override_points_at_its_flag(upsetmc, setting, cause):
    done = upsetmc("run", upsetmc.write("s.toml", CLEAN), "--set", setting, status=2)
    assert f"--set {setting.split('=')[0]}: " in done.stderr and cause in done.stderr
    assert not list(upsetmc.folder.glob("*.h5*"))


def test_a_built_in_study_takes_a_table_from_the_current_folder(upsetmc):
    upsetmc.write("mine.csv", "Name;Elements;Power (mW);Remarks\nMine;45;571,78;measured\n")
    done = upsetmc("exact", "example:fit-profile", "--set", "fit.implementations=mine.csv")
    assert "Mine" in done.stdout
    assert 'mine.csv:1: the column "Remarks" of fit.implementations has no effect' in done.stderr
