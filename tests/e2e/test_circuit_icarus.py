"""Fault-free outputs against Icarus Verilog's, cycle by cycle, and the route through Yosys."""

import itertools
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest

OSU018 = Path("/usr/share/qflow/tech/osu018/osu018_stdcells.lib")
CYCLES = 100

pytestmark = pytest.mark.skipif(
    not (shutil.which("iverilog") and shutil.which("yosys")), reason="needs iverilog and yosys")


def tool(folder, *command, status=0):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=600)
    assert done.returncode == status, done.stderr
    return done


def icarus(folder, *sources):
    """The words of each line that the test bench starts with "outputs"."""
    tool(folder, "iverilog", "-o", "bench.vvp", *sources)
    lines = tool(folder, "vvp", "-n", "bench.vvp").stdout.splitlines()
    return [line.split()[1:] for line in lines if line.startswith("outputs")]


def golden(upsetmc, netlist, cycles, *keys):
    settings = [f"--set=circuit.{key}" for key in ("faults=1", f"golden_cycles={cycles}", *keys)]
    return upsetmc.json("exact", netlist, *settings)["cases"][0]["golden"]


def synthesise(upsetmc, root, *options, status=0):
    return tool(upsetmc.folder, root / "jobs/verilog-to-blif.sh", *options, status=status)


@pytest.mark.parametrize("mapped", [True, False])
def test_processor_runs_its_program_as_in_icarus(upsetmc, root, mapped):
    if mapped and not OSU018.exists():
        pytest.skip("needs qflow-tech-osu018")
    designs = root / "tests/models/circuit/designs"
    printed = icarus(upsetmc.folder, designs / "cpu.v", designs / "cpu_bench.v")
    shown = [int(port, 2) for _, port, strobe, _ in printed if strobe == "1"]
    assert shown[:12] == [1, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144]

    shutil.copy(designs / "cpu.v", upsetmc.folder / "my; cpu.v")
    library = ["--library", OSU018] if mapped else []
    synthesise(upsetmc, root, "--top", "cpu", *library, "-o", "cpu.blif", "my; cpu.v")
    keys = ["stimulus=cpu.vcd", *([f"library={OSU018}"] if mapped else [])]
    expected = ["".join(word[::-1] for word in words) for words in printed]
    for tmr in ("none", "gate"):
        rows = golden(upsetmc, "cpu.blif", 300, *keys, f"tmr={tmr}")
        assert [row["outputs"] for row in rows] == expected

    def run(*more):
        settings = [f"--set=circuit.{key}" for key in (*keys, "warm_up=2", "faults=1", *more)]
        return upsetmc.json("run", "cpu.blif", "--force", "--trials", "1e5", *settings)["cases"][0]

    registers = 'observe=["pc", "r?"]'
    case = run(registers, "weighting=area", "latency=20")
    assert case["observed"] == {"nets": 0, "flip_flops": 37}
    assert case["flip_flops"] == 50
    assert min(case["outcomes"].values()) > 0.01
    assert re.fullmatch(r"(pc|r\d)\[\d\]", case["vulnerable_cells"][0]["cell"])
    # Nothing reads the heartbeat, and its register never forgets an upset.
    assert run(registers, "targets=heartbeat[1]")["outcomes"]["latent"] == 1


def test_yosys_script_refuses_bad_input_and_keeps_files(upsetmc, root):
    upsetmc.write("open.v", "module m (output y); wire w; assign y = ~w; endmodule")
    assert "no driver" in synthesise(upsetmc, root, "-o", "m.blif", "open.v", status=2).stderr
    assert not (upsetmc.folder / "m.blif").exists()
    assert "exists" in synthesise(upsetmc, root, "-o", "open.v", "open.v", status=2).stderr
    assert "cannot read" in synthesise(upsetmc, root, "-o", "m.blif", "none.v", status=2).stderr
    assert "plain module name" in synthesise(
        upsetmc, root, "--top", "m; stat", "-o", "m.blif", "open.v", status=2).stderr


def drive(upsetmc, rows, body, outputs, *sources):
    """Icarus's outputs for the rows' inputs, which `body` reads from in[0], in[1], ..."""
    upsetmc.write("inputs.txt", "".join(row["inputs"] + "\n" for row in rows))
    width = len(rows[0]["inputs"])
    upsetmc.write("bench.v", f"""
        module bench;
          reg clk = 0;
          reg [0:{width - 1}] in, rows[0:{len(rows) - 1}];
          integer i;
          {body}
          initial begin
            $readmemb("inputs.txt", rows);
            for (i = 0; i < {len(rows)}; i = i + 1) begin
              #1 in = rows[i];
              #1 $display("outputs %b", {{{", ".join(outputs)}}});
              clk = 1;
              #1 clk = 0;
            end
          end
        endmodule""")
    return [words[0] for words in icarus(upsetmc.folder, "bench.v", *sources)]


RESET_ONLY = """library (l) {
  cell (INV) { area : 1; pin (A) { direction : input; }
               pin (Y) { direction : output; function : "!A"; } }
  cell (BUF) { area : 2; pin (A) { direction : input; }
               pin (Y) { direction : output; function : "A"; } }
  cell (NAND) { area : 2; pin (A) { direction : input; } pin (B) { direction : input; }
                pin (Y) { direction : output; function : "!(A&B)"; } }
  cell (NOR) { area : 2; pin (A) { direction : input; } pin (B) { direction : input; }
               pin (Y) { direction : output; function : "!(A|B)"; } }
  cell (FF) { area : 9; ff (IQ, IQN) { next_state : "D"; clocked_on : "C"; clear : "R"; }
              pin (D) { direction : input; } pin (C) { direction : input; }
              pin (R) { direction : input; } pin (Q) { direction : output; function : "IQ"; } }
}"""


@pytest.mark.parametrize("mapped", [True, False])
def test_initial_values_hold_with_any_reset_value(upsetmc, root, mapped):
    upsetmc.write("m.v", """module m (input clk, rst, d, output reg [5:0] q = 6'b010101);
        always @(posedge clk) q[5:4] <= q[5:4] ^ {2{d}};
        always @(posedge clk or posedge rst)
          if (rst) q[3:0] <= 4'b0011; else q[3:0] <= q[3:0] ^ {4{d}};
        endmodule""")
    library = ["--library", upsetmc.write("l.lib", RESET_ONLY)] if mapped else []
    synthesise(upsetmc, root, *library, "-o", "m.blif", "m.v")
    upsetmc.write("v.txt", "rst d\n00\n01\n00\n10\n01\n00\n")
    rows = golden(upsetmc, "m.blif", 6, "stimulus=v.txt", "latency=1", *["library=l.lib"] * mapped)
    assert [row["outputs"][::-1] for row in rows] == [
        "010101", "010101", "101010", "100011", "100011", "011100"]
    (case,) = upsetmc.json("exact", "m.blif", "--set=circuit.faults=1",
                           "--set=circuit.observe=q[4]",
                           *["--set=circuit.library=l.lib"] * mapped)["cases"]
    assert case["observed"]["flip_flops"] == 1


def test_instances_of_library_cells_and_kept_modules_stay_as_written(upsetmc, root):
    upsetmc.write("m.v", """(* keep_hierarchy *) module copy (input clk, d, output reg q);
        always @(posedge clk) q <= d;
        endmodule
        module m (input clk, a, output x, y, p, q);
        INV first (.A(a), .Y(x)), second (.A(a), .Y(y));
        copy one (clk, a, p), two (clk, a, q);
        endmodule""")
    upsetmc.write("l.lib", RESET_ONLY)
    synthesise(upsetmc, root, "--library", "l.lib", "-o", "m.blif", "m.v")
    (case,) = upsetmc.json("run", "m.blif", "--trials", 1000, "--set", "circuit.library=l.lib",
                           "--set", "circuit.faults=1")["cases"]
    assert {row["cell"] for row in case["vulnerable_cells"]} == {
        "first", "second", "one.q", "two.q"}


def test_yosys_flip_flops_behave_as_yosys_models_them(upsetmc):
    models = Path(shutil.which("yosys")).resolve().parents[1] / "share/yosys/simcells.v"
    families = [("DFF", ""), ("DFF", "RV"), ("DFFE", "E"), ("DFFE", "RVE"), ("DFFSR", "SR"),
                ("DFFSRE", "SRE"), ("SDFF", "RV"), ("SDFFE", "RVE"), ("SDFFCE", "RVE")]
    blif, body = [], []
    for family, roles in families:
        for letters in itertools.product(*("01" if role == "V" else "NP" for role in roles)):
            cell, q = f"$_{family}_P{''.join(letters)}_", f"q{len(blif)}"
            # Inputs 1 and 2 are never active together, where a Verilog model misses the release.
            nets = {"D": 0, "E": 3}
            nets.update({role: {"S": 1, "R": 2}[role] + (3 if letter == "N" else 0)
                         for role, letter in zip(roles, letters) if role in "SR"})
            pins = [pin for pin in nets if pin == "D" or pin in roles]
            blif.append(f".outputs {q}\n.subckt {cell} C=clk Q={q} "
                        + " ".join(f"{pin}=i{nets[pin]}" for pin in pins))
            body.append(f"wire {q}; \\{cell} u{q} (.C(clk), .Q({q}), "
                        + ", ".join(f".{pin}(in[{nets[pin]}])" for pin in pins)
                        + f"); initial u{q}.Q = 0;")
    upsetmc.write("cells.blif", ".inputs clk i0 i1 i2 i3 i4 i5\n" + "\n".join(blif))
    draw = random.Random(1)
    controls = [draw.choice(["00", "00", "00", "10", "01"]) for _ in range(CYCLES)]
    upsetmc.write("v.txt", "".join(
        f"{draw.getrandbits(1)}{pair}{draw.getrandbits(1)}{int(pair, 2) ^ 3:02b}\n"
        for pair in controls))
    rows = golden(upsetmc, "cells.blif", CYCLES, "stimulus=v.txt")
    outputs = [f"q{index}" for index in range(len(blif))]
    expected = drive(upsetmc, rows, "\n".join(body), outputs, models)
    assert [row["outputs"] for row in rows] == expected


class Translation:
    """A benchmark circuit as Verilog, by a reading of its own."""

    def __init__(self, path):
        self.nets, self.inputs, self.outputs, self.lines, self.stored = {}, [], [], [], set()
        text = re.sub(r"#.*", "", path.read_text()).replace("\\\n", " ")
        (self.read_bench if path.suffix == ".bench" else self.read_blif)(text)

    def net(self, name):
        return self.nets.setdefault(name.strip(), f"n{len(self.nets)}")

    def flip_flop(self, data, name, start):
        self.stored.add(name)
        self.lines.append(f"initial {name} = {start}; always @(posedge clk) {name} <= {data};")

    def read_bench(self, text):
        for word, name in re.findall(r"(INPUT|OUTPUT)\((.*)\)", text):
            (self.inputs if word == "INPUT" else self.outputs).append(self.net(name))
        for name, gate, operands in re.findall(r"(\S+) *= *(\w+)\((.*)\)", text):
            pins = ", ".join(map(self.net, operands.split(",")))
            if gate == "DFF":
                self.flip_flop(pins, self.net(name), 0)
            else:
                primitive = gate.lower().replace("buff", "buf")
                self.lines.append(f"{primitive} ({self.net(name)}, {pins});")

    def read_blif(self, text):
        for statement in re.split(r"^\.", text, flags=re.M)[1:]:
            (command, *names), *rows = [line.split() for line in statement.strip().splitlines()]
            if command in ("inputs", "outputs"):
                getattr(self, command).extend(map(self.net, names))
            elif command == "latch":
                self.flip_flop(self.net(names[0]), self.net(names[1]), int(names[-1] == "1"))
            elif command == "names":
                *pins, name = map(self.net, names)
                products = [" & ".join(("~" if bit == "0" else "") + pin
                                       for bit, pin in zip(row[0], pins) if bit != "-") or "1'b1"
                            for row in rows]
                sign = "~" if rows and rows[0][-1] == "0" else ""
                self.lines.append(f"assign {name} = {sign}({' | '.join(products) or 0});")

    def body(self):
        declared = [f"{'reg' if net in self.stored else 'wire'} {net};"
                    for net in self.nets.values()]
        driven = [f"assign {net} = in[{index}];" for index, net in enumerate(self.inputs)]
        return "\n".join(declared + driven + self.lines)


def assert_as_in_icarus(upsetmc, path):
    rows = golden(upsetmc, path, CYCLES)
    circuit = Translation(path)
    expected = drive(upsetmc, rows, circuit.body(), circuit.outputs)
    assert [row["outputs"] for row in rows] == expected
    return expected


def test_own_chain_delays_its_input_as_in_icarus(upsetmc, root):
    assert set(assert_as_in_icarus(upsetmc, root / "data/circuits/chain.bench")) == {"0", "1"}


def test_own_accumulator_multiplies_and_adds(upsetmc, root):
    a = b = total = 0
    for row in golden(upsetmc, root / "data/circuits/mac.blif", 1000):
        bits = row["inputs"]
        assert int(row["outputs"][::-1], 2) == (total >> 4 if bits[11] == "1" else 0)
        total = ((0 if bits[8:11] == "111" else total) + a * b) % 256
        a, b = int(bits[3::-1], 2), int(bits[7:3:-1], 2)


@pytest.mark.parametrize("suffix", ["bench", "blif"])
@pytest.mark.parametrize("name", [
    "b01", "c17", "c432", "c6288", "s27", "s298", "s526", "s641", "s713", "s953", "s1196", "s1238",
    "s1494", "s5378", "s38417"])
def test_benchmark_circuit_behaves_as_in_icarus(upsetmc, shared, name, suffix):
    path = shared / "netlists" / f"{name}.{suffix}"
    if path.name != "s953.blif":
        assert_as_in_icarus(upsetmc, path)
        return
    message = upsetmc("exact", path, "--set", "circuit.faults=1", status=2).stderr
    outputs = Translation(path)
    undriven = [name for name, net in outputs.nets.items() if net in outputs.outputs]
    assert len(undriven) == 23 and all(f'"{name}"' in message for name in undriven)
