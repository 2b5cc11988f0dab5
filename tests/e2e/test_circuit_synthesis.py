"""What synthesis keeps of the user's redundancy, and what it says of the rest."""

import shutil
import subprocess

import pytest

from test_circuit_verilog import FAULTS, flags, needs_yosys, ranked, refusal, run

pytestmark = needs_yosys
LIBRARY = f"library={FAULTS / 'tiny.lib'}"


def design(upsetmc, body):
    upsetmc.write("m.v", f"module m (input clk, d, e, output y);\n{body}\nendmodule\n")
    return "m.v"


def warnings(upsetmc, body, *keys):
    return " ".join(upsetmc("exact", design(upsetmc, body), *flags(*keys)).stderr.split())


@pytest.mark.parametrize("keys", [(), (LIBRARY,)])
@pytest.mark.parametrize("update", ["r <= {3{d}};", "if (e) r <= 0; else if (d) r <= {3{~y}};"])
def test_the_bits_of_a_kept_register_stay_apart(upsetmc, update, keys):
    source = design(upsetmc, f"""(* keep *) reg [2:0] r; always @(posedge clk) {update}
        assign y = r[0] & r[1] | r[0] & r[2] | r[1] & r[2];""")
    case = run(upsetmc, source, "targets=flip-flops", *keys)
    assert case["flip_flops"] == 3 and case["slices"]["visible"] == 0


@pytest.mark.parametrize("body, names", [
    ("reg a, b; always @(posedge clk) begin a <= e; b <= e; end assign y = ~d | a ^ b;",
     '"a" and "b"'),
    ("(* keep *) reg a = 0; always @(posedge clk) if (e) a <= 0; assign y = ~d & ~a;", '"a"'),
    ("reg [1:0] a; always @(posedge clk) a <= {1'b0, d}; assign y = ^a;", '"a[1]"')])
def test_removed_registers_are_named(upsetmc, body, names):
    assert f"never hit: {names};" in warnings(upsetmc, body)


def test_the_advice_on_removed_registers_works(upsetmc):
    body = """(* keep *) reg a, b; always @(posedge clk) begin a <= e; b <= e; end
        wire c; hold u (clk, c & ~e, c); assign y = d & ~c | a ^ b; endmodule
        module hold (input clk, d, output reg q = 0); always @(posedge clk) q <= d;"""
    assert "synthesis" not in warnings(upsetmc, body)
    assert run(upsetmc, "m.v")["flip_flops"] == 3


def test_a_netlist_that_is_synthesised_anew_says_why(upsetmc):
    said = warnings(upsetmc, "localparam V = 1;\nand g (y, d, e);")
    assert "m.v:2" in said and '"localparam" makes this RTL, so Yosys' in said
    assert "anew" not in warnings(upsetmc, "assign y = d & e; // d and e\n/* or not */")


def test_library_cells_stay_though_nothing_reads_them(upsetmc):
    body = "wire n; NAND2 g (.A(d), .B(e), .Y(n)), spare (.A(d), .B(e), .Y()); assign y = ~n;"
    assert run(upsetmc, design(upsetmc, body), LIBRARY)["gates"] == 3


@pytest.mark.parametrize("mark", ["(*init=1*)", "(* keep,init = 1 *)"])
def test_an_initial_value_is_seen_however_it_is_spaced(upsetmc, mark):
    source = design(upsetmc, f"{mark} wire n; DFF f (.CK(clk), .D(d), .Q(n)); assign y = n;")
    assert "an initial value" in refusal(upsetmc, source, LIBRARY, env={"PATH": "/nowhere"})


def test_keywords_of_systemverilog_may_be_names(upsetmc):
    source = design(upsetmc, "reg byte; always @(posedge clk) byte <= d; assign y = byte;")
    assert ranked(run(upsetmc, source)) == {"byte"}


@pytest.mark.skipif(not shutil.which("iverilog"), reason="needs iverilog")
def test_a_reset_that_pulses_after_the_edge_acts_as_in_icarus(upsetmc):
    source = design(upsetmc, """reg armed = 0, a = 0; wire reset = e & armed; assign y = a;
        always @(posedge clk) armed <= d;
        always @(posedge clk or posedge reset) if (reset) a <= 0; else a <= a ^ d;""")
    upsetmc.write("tb.v", """module tb; reg clk = 0, d = 0, e = 0; m dut (clk, d, e, y);
        always #5 clk = ~clk;
        always @(negedge clk) begin d <= $random; e <= ($random & 3) == 0; end
        initial begin $dumpfile("m.vcd"); $dumpvars; #3000 $finish; end endmodule""")
    for command in (["iverilog", "-o", "tb", "tb.v", source], ["vvp", "tb"]):
        subprocess.run(command, cwd=upsetmc.folder, check=True, capture_output=True, timeout=600)
    stimulus = f"stimulus={upsetmc.folder / 'm.vcd'}"
    assert run(upsetmc, source, stimulus)["dump"]["scope"] == "tb.dut"
    assert "in cycle" in refusal(upsetmc, source, stimulus, "reset_pulses=ignored")
