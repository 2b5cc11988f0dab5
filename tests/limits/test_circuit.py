"""The limits that the manual states for circuits, and large files of each format."""

import pytest

CHAIN = "INPUT(a)\nOUTPUT(y)\ny = NOT(a)\n"
PINS = "pin (A) { direction : input; } pin (Y) { direction : output; function : \"%s\"; }"
GATE = ".inputs a\n.outputs y\n.gate C A=a Y=y\n"


def flags(*keys):
    return [f"--set=circuit.{key}" for key in ("faults=1", *keys)]


def run(capped, netlist, *keys, **options):
    (case,) = capped.json("run", netlist, "--force", "--trials", 512, "--threads", 1,
                          *flags(*keys), **options)["cases"]
    return case


def refusal(capped, netlist, *keys, cpu_seconds=5):
    return capped("run", netlist, "--force", *flags(*keys), status=2, gib=1,
                  cpu_seconds=cpu_seconds).stderr


def nested(widths, leaf=".names a y\n0 1\n", more=""):
    """BLIF whose models each hold a chain of so many instances of the next."""
    text = ""
    for level, width in enumerate(widths):
        nets = ["a", *(f"n{i}" for i in range(1, width)), "y"]
        text += f".model m{level}\n.inputs a\n.outputs y\n{more if level == 0 else ''}"
        text += "".join(f".subckt m{level + 1} a={a} y={y}\n" for a, y in zip(nets, nets[1:]))
    return text + f".model m{len(widths)}\n.inputs a\n.outputs y\n{leaf}"


def inverters(count):
    nets = ["a", *(f"n{i}" for i in range(1, count)), "y"]
    return "".join(f".names {a} {y}\n0 1\n" for a, y in zip(nets, nets[1:]))


def test_cells(capped):
    capped.write("n.blif", nested([1000], inverters(10_000)))
    assert run(capped, "n.blif", "latency=1", "cycles=2", gib=6)["cells"] == 10_000_000
    capped.write("n.blif", nested([1000], inverters(10_000), ".names a z\n0 1\n"))
    assert "at most 10,000,000 cells" in refusal(capped, "n.blif")
    capped.write("n.bench", "y=NOT(a)\n" * 10_000_001)
    assert "at most 10,000,000 cells" in refusal(capped, "n.bench", cpu_seconds=20)
    capped.write("n.blif", nested([10] * 30))
    assert "too large" in refusal(capped, "n.blif")


@pytest.mark.parametrize("suffix", ["bench", "blif"])
def test_a_million_cells_in_one_path_with_triplication(capped, suffix):
    count = 1_000_000
    if suffix == "bench":
        text = f"INPUT(n0)\nOUTPUT(n{count})\n" + "".join(
            f"n{i} = NAND(n{i - 1}, n{i // 2})\n" for i in range(count, 0, -1))
    else:
        text = ".inputs a\n.outputs y\n" + inverters(count)
    case = run(capped, capped.write(f"n.{suffix}", text), "cycles=20", "tmr=gate", gib=2)
    assert case["cells"] == 4 * count


def test_operands(capped):
    cover = ".names a a y\n" + "10 1\n" * 8333
    capped.write("n.blif", nested([1000], cover))
    assert run(capped, "n.blif", "latency=1", "cycles=2", "tmr=gate", gib=6)["cells"] == 4000
    capped.write("n.blif", nested([1001], cover))
    assert "operands" in refusal(capped, "n.blif", "tmr=gate")


def test_nested_models(capped):
    assert run(capped, capped.write("n.blif", nested([1] * 99)))["cells"] == 1
    assert "100 deep" in refusal(capped, capped.write("n.blif", nested([1] * 100)))


def test_cycles(capped):
    capped.write("n.bench", CHAIN)
    assert run(capped, "n.bench", "cycles=1e7", "latency=1")["checkpoints"] == 10**7
    assert run(capped, "n.bench", "latency=1e6")["checkpoints"] == 10
    assert "limit of 10,000,000" in refusal(capped, "n.bench", "cycles=10000001")
    capped.write("v.txt", "0\n1\n" * 5_000_000)
    assert run(capped, "n.bench", "stimulus=v.txt")["cycles"] == 10**7
    capped.write("v.txt", "0\n1\n" * 5_000_000 + "0\n")
    assert "more than 10,000,000" in refusal(capped, "n.bench", "stimulus=v.txt")


def dump(width, cycles, scopes=1):
    return ("$scope module m $end\n" * scopes
            + f"$var reg 1 ! clk $end $var reg {width} d d $end $enddefinitions $end #0 0! b1 d\n"
            + "".join(f"#{2 * i + 1} 1!\n#{2 * i + 2} 0!\n" for i in range(cycles)))


def bus(width):
    return "".join(f"INPUT(d[{i}])\n" for i in range(width)) + "OUTPUT(y)\ny = NOT(d[0])\n"


def test_dumps(capped):
    capped.write("n.bench", bus(8))
    capped.write("d.vcd", dump(8, 1_000_000, scopes=1000))
    assert run(capped, "n.bench", "stimulus=d.vcd")["cycles"] == 10**6
    capped.write("d.vcd", dump(8, 10, scopes=1001))
    assert "1000 scopes" in refusal(capped, "n.bench", "stimulus=d.vcd")
    capped.write("n.bench", bus(100_000))
    capped.write("d.vcd", dump(100_000, 1_000_000))
    assert "more than 21,474 cycles" in refusal(capped, "n.bench", "stimulus=d.vcd", cpu_seconds=20)


def test_the_golden_run(capped):
    capped.write("n.bench", "INPUT(a)\nOUTPUT(q0)\n"
                 + "".join(f"q{i} = DFF(a)\n" for i in range(4094)))
    assert run(capped, "n.bench", "latency=1", "cycles=524352", gib=2)["checkpoints"] == 524352
    assert "512 MiB" in refusal(capped, "n.bench", "latency=1", "cycles=524353")


def test_faults_and_rates(capped):
    capped.write("n.bench", CHAIN)
    assert run(capped, "n.bench", "faults=1000", "latency=1000")["faults_per_slice"] == 1000
    assert "limit of 1,000" in refusal(capped, "n.bench", "faults=1001", "latency=2000")
    assert "too few" in refusal(capped, "n.bench", "faults=11")
    for rate, chance in ((1, 1), (1e-200, 1e-200), (0, 0)):
        case = run(capped, "n.bench", "faults=unset", "latency=1", f"gate_failure_rate={rate}")
        assert case["failure_probability"]["estimate"] == pytest.approx(chance, abs=0, rel=1e-12)
    assert "1e-200" in refusal(capped, "n.bench", "faults=unset", "gate_failure_rate=9e-202")


def test_golden_cycles(capped):
    capped.write("n.bench", CHAIN)
    assert len(run(capped, "n.bench", "cycles=1e6", "golden_cycles=990099")["golden"]) == 990099
    assert "too large" in refusal(capped, "n.bench", "cycles=1e6", "golden_cycles=990100")


def test_libraries(capped):
    def library(cell, others=""):
        capped.write("l.lib", f"library (l) {{ {others} cell (C) {{ area : 1; {cell} }} }}")
        return "library=l.lib"

    capped.write("n.blif", GATE)
    tables = 'timing () { cell_rise (t) { values ("0.1, 0.2, 0.3, 0.4, 0.5, 0.6"); } }\n' * 100
    many = "".join(f"cell (C{i}) {{ {PINS[:-1] % 'A'} {tables} }} }}" for i in range(20_000))
    assert run(capped, "n.blif", library(PINS % "A", many))["cells"] == 1
    assert run(capped, "n.blif", library(PINS % ("(" * 200 + "A" + ")" * 200)))["cells"] == 1
    assert "cannot be read" in refusal(
        capped, "n.blif", library(PINS % ("(" * 201 + "A" + ")" * 201)))
    outputs = [f'pin (Z{i}) {{ direction : output; function : "A"; }}' for i in range(999)]
    assert run(capped, "n.blif", library(PINS % "A" + "".join(outputs[1:])))["cells"] == 1
    assert "1000 pins" in refusal(capped, "n.blif", library(PINS % "A" + "".join(outputs)))
