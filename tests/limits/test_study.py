"""The limits of docs/reference/studies.md."""

import os
import threading

import pytest

MIB = 1 << 20
SMALL = "[criticality]\ncomponents.A.impact = 1\n"
MEMORY = """[memory]
size = "1 MiB"
data_bits = 32
check_bits = 7
upset_rate = "1e-5 /bit/day"
scrubbing = "deterministic"
scrub_interval = "10 s"
"""
NETLIST = "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n"


def refusal(capped, *args, cpu_seconds=5):
    return capped("exact", *args, status=2, cpu_seconds=cpu_seconds, gib=1).stderr


def padded(text, size):
    return text + "#" * (size - len(text))


def test_size_of_a_study_and_of_a_table(capped):
    capped("exact", capped.write("s.toml", padded(SMALL, 16 * MIB)))
    assert "16 MiB" in refusal(capped, capped.write("s.toml", padded(SMALL, 16 * MIB + 1)))
    study = capped.write("s.toml", 'criticality.components = "t.csv"')
    table = "name,impact\nA,1\n"
    capped.write("t.csv", table.ljust(16 * MIB, "\n"))
    capped("exact", study)
    capped.write("t.csv", table.ljust(16 * MIB + 1, "\n"))
    assert "16 MiB" in refusal(capped, study)


def test_size_of_another_file(capped):
    path = capped.folder / capped.write("n.bench", padded(NETLIST, 512 * MIB))
    capped("exact", "n.bench", "--set", "circuit.faults=1")
    os.truncate(path, 512 * MIB + 1)
    assert "512 MiB" in refusal(capped, "n.bench")
    path.unlink()


@pytest.mark.parametrize("excess", [0, 1])
def test_size_of_a_pipe(capped, excess):
    pipe = capped.folder / "n.bench"
    os.mkfifo(pipe)
    writer = threading.Thread(
        target=pipe.write_text, args=(padded(NETLIST, 64 * MIB + excess),), daemon=True)
    writer.start()
    done = capped("exact", "n.bench", "--set", "circuit.faults=1", status=2 * excess)
    assert ("64 MiB" in done.stderr) == bool(excess)
    writer.join()


def test_values_and_columns(capped):
    def durations(count):
        return capped.write("s.toml", "[criticality.components.A]\nseverity = 1\n"
                                      "state_durations = [" + ", ".join(['"1 h"'] * count) + "]")

    (case,) = capped.json("exact", durations(999_990))["cases"]
    assert case["components"][0]["time_hours"] == 999_990
    assert "1,000,000 values" in refusal(capped, durations(1_000_001))
    study = capped.write("s.toml", 'criticality.components = "t.csv"')
    for columns, status in ((1000, 0), (1001, 2)):
        extra = range(columns - 2)
        capped.write("t.csv", "name,impact" + "".join(f",x{i}" for i in extra) + "\n" + "".join(
            f"C{row},1" + ",0" * len(extra) + "\n" for row in range(1000)))
        assert ("1,000 columns" in capped("exact", study, status=status).stderr) == bool(status)


@pytest.mark.parametrize("nest", [
    lambda depth: "x = " + "[" * depth + "]" * depth,
    lambda depth: "x = " + "{a = " * depth + "1" + "}" * depth,
    lambda depth: "x" + ".a" * depth + " = 1"])
def test_nesting(capped, nest):
    assert "unknown key" in refusal(capped, capped.write("s.toml", SMALL + nest(30)))
    for depth in (33, 1_000_000):
        assert "limit of 32" in refusal(capped, capped.write("s.toml", SMALL + nest(depth)))


def test_studies_that_name_studies(capped):
    capped.write("0.toml", SMALL)
    for level in range(1, 10):
        capped.write(f"{level}.toml", SMALL + f'before = "{level - 1}.toml"')
    capped("exact", "8.toml")
    assert "8 deep" in refusal(capped, "9.toml")


def test_points_in_a_sweep(capped):
    def study(points):
        return capped.write("s.toml", MEMORY + f"""[sweep]
            memory.upset_rate = {{ from = "1 FIT/Mbit", to = "9 FIT/Mbit", points = {points} }}
            memory.scrub_interval = {{ from = "1 s", to = "1000 s", points = 1000 }}""")

    assert capped("exact", study(1000), "--format", "csv", gib=5).stdout.count("\n") == 10**6 + 1
    assert "1,000,000 cases" in refusal(capped, study(1001))


def test_swept_keys(capped):
    def study(keys):
        return capped.write("s.toml", SMALL + "[sweep]\n" + "".join(
            f"criticality.components.C{i}.impact = [{i}]\n" for i in range(keys)))

    assert len(capped.json("exact", study(100))["cases"][0]["parameters"]) == 100
    assert "100 keys" in refusal(capped, study(101))


def test_points_in_a_range(capped):
    def temperatures(points):
        return f'--set=fit.ambient_range={{from = "0 C", to = "99 C", points = {points}}}'

    # The range is read, and [fit] then refuses it by a lower limit of its own.
    assert "100000 temperatures" in refusal(
        capped, "example:fit-hamming-bch", temperatures(100_000)).replace(",", "")
    assert "100,000" in refusal(capped, "example:fit-hamming-bch", temperatures(100_001))


def test_trials_and_the_length_of_a_quantity(capped):
    study = capped.write("s.toml", MEMORY)
    capped("run", study, "--trials", "1e15", "--set", "run.precision=1%")
    assert "limit of" in refusal(capped, study, "--set", f"run.trials={10**15 + 1}")
    capped("exact", study, "--set", "memory.scrub_interval=" + "1 s".rjust(200, "0"))
    assert "200 bytes" in refusal(
        capped, study, "--set", "memory.scrub_interval=" + "1 s".rjust(201, "0"))
