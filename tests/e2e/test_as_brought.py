"""Tables, units and files as people bring them, through the whole program."""

import gzip
import subprocess

import h5py
import pytest

MEMORY = """[run]
mission = "10 years"
[memory]
size = "128 MiB"
data_bits = 64
code = "secded"
upset_rate = "1e-7 /bit/day"
scrubbing = "deterministic"
scrub_interval = "1 h"
"""
REGIONS = "name,size\nheap,96 MiB\nfirmware,32 MiB\n"
PROFILE = "name,duration (min),factor\nquiet,85.5,1\nanomaly,10.5,2000\n"
BY_REGION = ["--set", "memory.size=unset", "--set", "memory.regions=t.csv"]


def years(upsetmc, *args):
    return upsetmc.json(*args)["cases"][0]["mttf_hours"]["exact"] / 8760


def test_a_total_row_is_passed_over_with_a_warning(upsetmc):
    study = upsetmc.write("m.toml", MEMORY)
    upsetmc.write("t.csv", REGIONS + "Total,128 MiB\n")
    assert years(upsetmc, "exact", study, *BY_REGION) == pytest.approx(153.3, rel=1e-3)
    assert 't.csv:4: the row "Total" is named' in upsetmc("exact", study, *BY_REGION).stderr
    kept = 'memory.regions={ csv = "t.csv", keep_totals = true }'
    assert years(upsetmc, "exact", study, *BY_REGION, "--set", kept) == pytest.approx(76.67, 1e-3)

    upsetmc.write("a.csv", PROFILE)
    upsetmc.write("b.csv", PROFILE + "Total,96.0,2001\n")
    assert (years(upsetmc, "exact", study, "--set", "memory.profile=a.csv")
            == years(upsetmc, "exact", study, "--set", "memory.profile=b.csv"))


def test_a_result_of_the_first_release_keeps_its_total_row(upsetmc):
    upsetmc.write("t.csv", REGIONS + "Total,128 MiB\n")
    upsetmc("run", upsetmc.write("m.toml", MEMORY), *BY_REGION, "--trials", "100")
    with h5py.File(upsetmc.folder / "m.h5", "r+") as file:
        # The first release wrote no such attribute.
        del file["study"].attrs["version"]
    assert years(upsetmc, "report", "m.h5") == pytest.approx(76.67, rel=1e-3)


@pytest.mark.parametrize("setting, said", [
    ("sweep.memory.data_bits=32,64", "ambiguous: it may be one value or several"),
    ("memory.scrubbing=periodic", "the nearest is deterministic"),
    ("memory.scrubbing=sometimes", '"sometimes"; the choices are'),
    ("memory.size=134217728", 'write a size like "128 MiB", or in B'),
    ("memory.regions=t.xlsx", "save the sheet as CSV"),
    ('memory.regions="tables\\new.csv"', "backslash")])
def test_a_refusal_says_what_was_meant(upsetmc, setting, said):
    (upsetmc.folder / "t.xlsx").write_bytes(b"PK\x03\x04\x14\x00")
    study = upsetmc.write("m.toml", MEMORY.replace('size = "128 MiB"\n', ""))
    flags = [] if "regions" in setting else ["--set", "memory.size=1 MiB"]
    assert said in upsetmc("exact", study, *flags, "--set", setting, status=2).stderr


def test_a_binary_size_beside_a_decimal_rate_is_pointed_out(upsetmc):
    done = upsetmc("exact", upsetmc.write("m.toml", MEMORY), "--set", "memory.size=32 Mbit",
                   "--set", "memory.upset_rate=75 FIT/Mb")
    assert "33.55 million bits" in done.stderr and "decimal" in done.stderr


def test_a_study_may_be_piped_in_or_gzipped(upsetmc):
    expected = upsetmc("exact", upsetmc.write("m.toml", MEMORY), "--format", "csv").stdout
    (upsetmc.folder / "m.toml.gz").write_bytes(gzip.compress(MEMORY.encode()))
    assert upsetmc("exact", "m.toml.gz", "--format", "csv").stdout == expected
    piped = subprocess.run(upsetmc.command("exact", "-", "--format", "csv"), input=MEMORY,
                           capture_output=True, text=True, check=True, cwd=upsetmc.folder)
    assert piped.stdout == expected


def test_scenarios_come_from_the_messages_and_a_component_column_is_the_name(upsetmc):
    upsetmc.write("c.csv", "Component,Time (ms),Severity\nA,2,7\nB,3,8\n")
    upsetmc.write("m.csv", "scenario,from,to,severity\nOpen,A,B,8\nShut,B,A,2\nShut,A,B,3\n")
    study = upsetmc.write("d.toml", '[criticality]\ncomponents = "c.csv"\nmessages = "m.csv"\n')
    spelled_out = "criticality.scenarios={ Open = { weight = 0.5 }, Shut = { weight = 0.5 } }"
    [case] = upsetmc.json("exact", study)["cases"]
    assert case["most_critical"] in "AB" and len(case["scenarios"]) == 4
    assert [case] == upsetmc.json("exact", study, "--set", spelled_out)["cases"]
