"""Every kind of clocking against Icarus Verilog, without faults and with the same faults forced."""

import math
import random
import re
import shutil

import pytest
from test_circuit_icarus import icarus

pytestmark = pytest.mark.skipif(not shutil.which("iverilog"), reason="needs iverilog")

CYCLES, LATENCY = 24, 4

# The cells of designs/cells.lib. A stored bit reads its pins a time unit late, once the gates have
# settled, and changes a unit after that. `flip` is the fault.
MODELS = """
module INV (input A, output Y); reg flip = 0; assign Y = ~A ^ flip; endmodule
module NAND (input A, B, output Y); reg flip = 0; assign Y = ~(A & B) ^ flip; endmodule
module MUX (input A, B, C, output Y); reg flip = 0; assign Y = (C ? B : A) ^ flip; endmodule
module FF (input A, CK, output Y, Z);
  reg q = 0; wire #1 ck = CK; assign {Y, Z} = {q, ~q};
  always @(posedge ck) if ($time > 5) q <= #1 A;
endmodule
module LATCH (input A, CK, output Y);
  reg q = 0, poke = 0; wire open = CK; wire [1:0] #1 pins = {open, A}; assign Y = q;
  always @(pins or poke) if (pins[1] && $time > 5) q <= #1 pins[0];
endmodule
module CLOCK_GATE (input A, CK, output Y);
  reg q = 0, poke = 0; wire open = ~CK; wire [1:0] #1 pins = {open, A}; assign Y = CK & q;
  always @(pins or poke) if (pins[1] && $time > 5) q <= #1 pins[0];
endmodule
"""

# A cell is TYPE NAME PIN=NET..., and drives the net NAME_y. Names that start with "tree" are gates
# between a clock and a clock pin, and those with "ideal" are clock buffers, which are never hit.
KINDS = {
    "clock gate": "CLOCK_GATE gate A=a CK=clk; FF f A=m_y CK=gate_y; MUX m A=b B=n_y C=c;"
                  "INV n A=f_y; FF y A=f_y CK=clk",
    "gated by logic": "FF en A=a CK=ideal_y; INV ideal A=clk; NAND tree1 A=clk B=en_y;"
                      "INV tree2 A=tree1_y; FF f A=n_y CK=tree2_y; NAND n A=f_y B=b;"
                      "FF y A=f_y CK=clk",
    "divided": "FF half A=n_y CK=clk; INV n A=half_y; FF f A=m_y CK=half_y; MUX m A=a B=b C=g_y;"
               "FF g A=c CK=clk; NAND y A=f_y B=a",
    "ripple": "FF r0 A=n0_y CK=clk; INV n0 A=r0_y; FF r1 A=n1_y CK=n0_y; INV n1 A=r1_y;"
              "FF r2 A=n2_y CK=n1_y; INV n2 A=r2_y; NAND y A=r2_y B=a",
    "both edges": "FF f A=a CK=clk; INV ideal A=clk; NAND n A=f_y B=b; FF g A=n_y CK=ideal_y;"
                  "MUX m A=g_y B=c C=a; FF y A=m_y CK=clk",
    "latches": "INV ideal A=clk; LATCH low A=m_y CK=ideal_y; LATCH high A=low_y CK=clk;"
               "INV n A=high_y; MUX m A=n_y B=a C=b; LATCH y A=high_y CK=c",
    "an input as a clock": "FF f A=b CK=a; FF g A=f_y CK=clk; NAND n A=g_y B=c; FF y A=n_y CK=a",
    "clock as data": "FF f A=a CK=clk; NAND n A=clk B=b; FF g A=n_y CK=clk;"
                     "MUX y A=f_y B=g_y C=clk",
}


def cells_of(kind):
    return [cell.split() for cell in KINDS[kind].split(";")]


def netlist(kind):
    cells = ""
    for cell, name, *pins in cells_of(kind):
        connections = (".{}({})".format(*pin.split("=")) for pin in (*pins, f"Y={name}_y"))
        cells += f"{cell} {name} ({', '.join(connections)});\n"
    return f"module dut (input clk, a, b, c, output y_y);\n{cells}endmodule\n"


def fault(path, cell, name, cycle):
    """A hit, as the manual has it. A cycle lasts 400 units, with the clock high from 200 to 300."""
    start = 400 * cycle + 100
    if cell in ("INV", "NAND", "MUX"):
        begin, length = (start + 200, 100) if name.startswith("tree") else (start, 400)
        return f"initial begin #{begin} {path}.flip = 1; #{length} {path}.flip = 0; end\n"
    flip = f"{path}.q = ~{path}.q;"
    if cell == "FF":
        return f"initial #{start} {flip}\n"
    poke = f"#1 {path}.poke = ~{path}.poke;"
    return f"initial begin #{start} {flip} {poke} #199 if ({path}.open) {flip} #0 {poke} end\n"


def outputs_in_icarus(upsetmc, kind, rows, hits):
    """The output in both halves of each cycle, without a fault and then with each hit."""
    copies = "".join(f"dut u{i} (clk, a, b, c, y[{i}]);\n" for i in range(len(hits) + 1))
    faults = "".join(fault(f"u{i + 1}.{name}", cell, name, cycle)
                     for i, (cell, name, cycle) in enumerate(hits))
    pokes = "".join(f"u{i}.{name}.poke = ~u{i}.{name}.poke; " for i in range(len(hits) + 1)
                    for cell, name, *_ in cells_of(kind) if cell in ("LATCH", "CLOCK_GATE"))
    steps = "".join(f'{{a, b, c}} = 3\'b{row}; #190 $display("outputs %b", y); #10 clk = 1; '
                    '#90 $display("outputs %b", y); #10 clk = 0; #100;\n' for row in rows)
    upsetmc.write("bench.v", f"""{MODELS}
        module bench; reg clk = 0, a, b, c; wire [0:{len(hits)}] y; {copies} {faults}
          initial #101 begin {pokes} end
          initial begin {{a, b, c}} = 3'b{rows[0]}; #100; {steps} end
        endmodule""")
    halves = [words[0] for words in icarus(upsetmc.folder, "bench.v", "dut.v")]
    return ["".join(half[copy] for half in halves) for copy in range(len(hits) + 1)]


@pytest.mark.parametrize("kind", KINDS)
def test_each_cell_fails_as_often_as_with_the_same_flips_in_icarus(upsetmc, root, kind):
    """About 50 comparisons in all, at 5 standard errors: a false alarm in 30,000 runs. One more
    failing cycle, of the 24 that a cell can be hit in, lies more than 12 away."""
    draw = random.Random(7)
    rows = [f"{draw.getrandbits(3):03b}" for _ in range(CYCLES)]
    upsetmc.write("v.txt", "\n".join(rows))
    upsetmc.write("dut.v", netlist(kind))
    keys = ["faults=1", "stimulus=v.txt", "clocks=clk", f"latency={LATENCY}",
            f"golden_cycles={CYCLES}",
            f"library={root / 'tests/models/circuit/designs/cells.lib'}"]
    (case,) = upsetmc.json("run", "dut.v", "--no-mpi", "--trials", "2e5",
                           *(f"--set=circuit.{key}" for key in keys))["cases"]
    hits = [(cell, name, cycle) for cell, name, *_ in cells_of(kind) if name != "ideal"
            for cycle in range(CYCLES)]
    golden, *faulty = outputs_in_icarus(upsetmc, kind, rows, hits)
    assert "".join(row["outputs"] for row in case["golden"]) == golden[::2]
    assert set(golden) == {"0", "1"}

    step = 1 if kind == "clock as data" else 2
    failing = {name: 0 for _, name, _ in hits}
    for (_, name, cycle), outputs in zip(hits, faulty):
        rest_of_slice = slice(2 * cycle, 2 * (cycle // LATENCY + 1) * LATENCY, step)
        failing[name] += outputs[rest_of_slice] != golden[rest_of_slice]
    found = {row["cell"]: row for row in case["vulnerable_cells"]}
    assert found.keys() == failing.keys()
    for name, count in failing.items():
        share, row = count / CYCLES, found[name]
        reach = 5 * math.sqrt(share * (1 - share) / row["hits"])
        assert abs(row["vulnerability"] - share) <= reach < 0.5 / CYCLES, name


@pytest.mark.skipif(not shutil.which("yosys"), reason="needs yosys")
def test_unrelated_clocks_and_inputs_that_change_while_a_clock_is_high_follow_the_dump(upsetmc):
    upsetmc.write("dut.v", """module dut (input fast, slow, input [1:0] d, output reg [3:0] y = 0);
        reg [1:0] late = 0; reg [3:0] sum = 0;
        always @(negedge fast) late <= d;
        always @(posedge fast) sum <= sum + late + d;
        always @(posedge slow) y <= y ^ sum;
        endmodule""")
    upsetmc.write("bench.v", """module bench; reg fast = 0, slow = 0; reg [1:0] d = 0; wire [3:0] y;
        dut dut (fast, slow, d, y);
        always #10 fast = ~fast; always #30 slow = ~slow; always @(posedge fast) #3 d = $random;
        always @(posedge fast) $display("outputs %b", y);
        initial begin $dumpfile("d.vcd"); $dumpvars; #2000 $finish; end
        endmodule""")
    printed = [words[0] for words in icarus(upsetmc.folder, "bench.v", "dut.v")]
    keys = ["--set=circuit.faults=1", "--set=circuit.stimulus=d.vcd"]
    (case,) = upsetmc.json("exact", "dut.v", *keys, "--set=circuit.golden_cycles=100")["cases"]
    assert [row["outputs"] for row in case["golden"]] == printed and len(set(printed)) > 4
    assert case["dump"] == {"scope": "bench.dut", "checked_signals": 10}
    upsetmc.write("dut.v", (upsetmc.folder / "dut.v").read_text().replace("negedge", "posedge"))
    message = upsetmc("exact", "dut.v", *keys, status=2).stderr
    assert re.search(r'in cycle \d, .* "late\[\d\]"', message)
