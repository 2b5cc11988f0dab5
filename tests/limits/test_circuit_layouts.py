"""Layouts against Icarus Verilog, dumps from Verilator and Yosys, and Verilog's limits."""

import gzip
import re
import shutil
from pathlib import Path

import pytest
from e2e.test_circuit_icarus import icarus, tool

SKY130 = Path(__file__).resolve().parents[3] / "shared/netlists/sky130"
LIBRARY = SKY130 / "sky130hd_tt.lib.gz"
LOOP, MACRO = "tt_um_wokwi_380361576213660673", "tt_um_urish_dffram"
CYCLES = 2000

# The bits of {ena, uio_in, ui_in} that a design uses as clocks, with their half periods.
CLOCK_INPUTS = {"tt_um_Fiona_CMU": {8: 50}, "tt_um_ttl74hc595_v2": {2: 50, 3: 150},
                "tt_um_wokwi_380408455148316673": {2: 50, 3: 250}}
RAM32 = """module RAM32 (input CLK, EN0, VGND, VPWR, input [4:0] A0, input [31:0] Di0,
                         input [3:0] WE0, output reg [31:0] Do0 = 0);
  reg [31:0] words [0:31]; integer i; initial for (i = 0; i < 32; i = i + 1) words[i] = 0;
  always @(posedge CLK) if (EN0) begin
    Do0 <= words[A0];
    for (i = 0; i < 4; i = i + 1) if (WE0[i]) words[A0][8 * i +: 8] <= Di0[8 * i +: 8];
  end
endmodule"""


def needs(*programs):
    missing = [program for program in programs if not shutil.which(program)]
    return pytest.mark.skipif(bool(missing), reason=f"needs {' and '.join(missing)}")


def flags(*keys):
    return [f"--set=circuit.{key}" for key in ("faults=1", *keys)]


@pytest.fixture(scope="module")
def cell_models(tmp_path_factory):
    """Yosys's own reading of the library, with every stored bit starting at 0."""
    folder = tmp_path_factory.mktemp("models")
    (folder / "cells.lib").write_bytes(gzip.decompress(LIBRARY.read_bytes()))
    tool(folder, "yosys", "-q", "-p",
         "read_liberty -ignore_miss_func cells.lib; write_verilog -noattr cells.v")
    text = re.sub(r"reg (\w+);", r"reg \1 = 0;", (folder / "cells.v").read_text())
    # The gates settle before a stored bit reads its pins, and time 0 has no edges.
    text = re.sub(r"(always @\(.*edge.*\))", r"\1 if ($time > 1) #1", text)
    text = re.sub(r"(always @\*|always_latch)", r"always @* #1", text)
    (folder / "cells.v").write_text(text)
    return folder / "cells.v"


def simulate(capped, design, models):
    """Writes d.vcd, and returns the outputs just before each instant at which a clock rises."""
    netlist = (SKY130 / f"{design}.v").read_text()
    netlist = re.sub(r"sky130_\w+__(decap|fill|tap|diode)\w* [^;]*;", "", netlist)
    netlist = re.sub(r"\.V(GND|NB|PB|PWR)\(\w+\),\s*(?=[^;]*\.[A-UW-Z]\w*\()", "", netlist)
    netlist = re.sub(r"(,\s*\.V(GND|NB|PB|PWR)\(\w+\))+\)", ")", netlist)
    clocks = CLOCK_INPUTS.get(design, {})
    ticks = (f"always #{half} clocks[{bit}] = ~clocks[{bit}];" for bit, half in clocks.items())
    capped.write("bench.v", f"""{netlist} {RAM32}
        module bench;
          reg clk = 0, rst_n = 0; reg [16:0] data = 0, clocks = 0; wire [23:0] y;
          wire [16:0] in = data & ~17'd{sum(1 << bit for bit in clocks)} | clocks;
          {design} dut (.VGND(1'b0), .VPWR(1'b1), .clk(clk), .rst_n(rst_n), .ena(in[16]),
            .uio_in(in[15:8]), .ui_in(in[7:0]), .uio_oe(y[23:16]), .uio_out(y[15:8]),
            .uo_out(y[7:0]));
          always #50 clk = ~clk;
          {"".join(ticks)}
          initial begin
            $dumpfile("d.vcd"); $dumpvars(1, dut);
            repeat ({CYCLES}) begin
              #20 if ($time > 100) data = $random; rst_n = $time > 300 && $random % 200 != 0;
              #25 $display("outputs %b", y); #55;
            end
            $finish;
          end
        endmodule""")
    return [words[0] for words in icarus(capped.folder, "-g2012", "-s", "bench", "bench.v", models)]


@needs("iverilog", "yosys")
@pytest.mark.parametrize("design", sorted({path.stem for path in SKY130.glob("*.v")} - {LOOP}))
def test_a_layout_equals_icarus_cycle_by_cycle(capped, cell_models, design):
    printed = simulate(capped, design, cell_models)
    keys = [f"library={LIBRARY}", f"stimulus={capped.folder / 'd.vcd'}", f"golden_cycles={CYCLES}"]
    (case,) = capped.json("run", SKY130 / f"{design}.v", "--trials", 5000, "-o", "out.h5",
                          *flags(*keys, *["macros=RAM32"] * (design == MACRO)))["cases"]
    assert [row["outputs"][:24] for row in case["golden"]] == printed
    assert len(set(printed)) > 1 or design == "tt_um_lif"
    # The dump holds every register too, and all of them agree in every cycle.
    assert case["dump"]["checked_signals"] >= max(24, case["flip_flops"])
    assert 0 < case["failure_probability"]["estimate"] < 1


@pytest.mark.skipif(not SKY130.is_dir(), reason="../shared is absent")
@pytest.mark.parametrize("design, cause", [(LOOP, "loop through"), (MACRO, 'unknown cell "RAM32"')])
def test_a_loop_and_a_macro_are_refused_by_name(capped, design, cause):
    assert cause in capped("exact", SKY130 / f"{design}.v", *flags(f"library={LIBRARY}"),
                           status=2).stderr


def assert_processor_agrees(capped, designs, dump, scope):
    keys = ["warm_up=2"]
    (case,) = capped.json("exact", designs / "cpu.v", *flags(
        f"stimulus={capped.folder / dump}", *keys))["cases"]
    assert case["dump"]["scope"] == scope and case["dump"]["checked_signals"] >= 10
    capped.write("other.v", (designs / "cpu.v").read_text().replace(" + ", " - "))
    assert "in the fault-free run" in capped(
        "exact", "other.v", *flags(f"stimulus={dump}", *keys), status=2).stderr


@needs("verilator", "yosys", "make")
def test_a_dump_from_verilator(capped):
    designs = Path(__file__).parents[1] / "models/circuit/designs"
    tool(capped.folder, "verilator", "--binary", "--timing", "--trace", "-Wno-fatal", "-Wno-lint",
         "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0", "-o", "bench",
         designs / "cpu_bench.v", designs / "cpu.v")
    tool(capped.folder, capped.folder / "obj_dir/bench")
    assert_processor_agrees(capped, designs, "cpu.vcd", "TOP.bench.dut")


@needs("iverilog", "yosys")
def test_a_dump_from_yosys(capped):
    designs = Path(__file__).parents[1] / "models/circuit/designs"
    shutil.copy(designs / "cpu.v", capped.folder)
    capped.write("bench.v", """module bench (input clk, output [17:0] y);
        reg [14:0] noise = 1; always @(posedge clk) noise <= {noise, noise[14] ^ noise[13]};
        reg reset = 1; always @(negedge clk) reset <= !noise[2] && reset;
        cpu dut (clk, reset, noise, y[4:0], y[12:5], y[13], y[17:14]);
        endmodule""")
    tool(capped.folder, "yosys", "-q", "-p", "read_verilog cpu.v bench.v; prep -top bench; "
         "sim -clock clk -n 200 -zinit -vcd y.vcd")
    assert_processor_agrees(capped, designs, "y.vcd", "bench.dut")


def test_a_million_cells_of_verilog_with_latches(capped):
    count = 1_000_000
    cells = "".join(f"\\$_DLATCH_{'PN'[i % 20 // 10]}_ l{i} (.E(clk), .D(n{i - 1}), .Q(n{i}));\n"
                    if i % 10 == 0 else f"nand g{i} (n{i}, n{i - 1}, a);\n"
                    for i in range(1, count + 1))
    capped.write("n.v", f"module m (input clk, a, n0, output n{count});\n{cells}endmodule\n")
    (case,) = capped.json("run", "n.v", "--trials", 512, "--threads", 1, *flags("cycles=20"),
                          gib=2)["cases"]
    assert (case["cells"], case["latches"]) == (count, count // 10)


def test_a_short_verilog_file_cannot_fill_the_memory(capped):
    def refusal(text):
        return capped("exact", capped.write("n.v", text), *flags(), status=2, cpu_seconds=10).stderr

    wide = "module m (input a, output y); not (y, a); wire [1048575:0] w;\n"
    (case,) = capped.json("exact", capped.write("n.v", wide + "endmodule"), *flags())["cases"]
    assert case["cells"] == 1
    assert "wider than 1,048,576" in refusal(wide.replace("575", "576") + "endmodule")
    assert "too many bits" in refusal(wide + "assign w = w;\n" * 1000 + "endmodule")
    assert "too many bits" in refusal(wide + "assign w = 0;\n" * 1000 + "endmodule")
    assert "too many bits" in refusal(
        wide + "".join(f"wire [1048575:0] w{i};\n" for i in range(1000)) + "endmodule")
    doubling = "".join(f"module m{i} (input a); m{i + 1} u (a), v (a); endmodule\n"
                       for i in range(60))
    assert "too large" in refusal(doubling + "module m60 (input a); not (y, a); endmodule")
