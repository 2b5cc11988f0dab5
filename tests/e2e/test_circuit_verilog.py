"""Verilog as designers have it, and the dumps that go with it."""

import gzip
import os
import shutil
import subprocess
from pathlib import Path

import pytest

FAULTS = Path(__file__).parents[1] / "models/circuit/faults"
NO_YOSYS = {"PATH": "/nowhere"}
needs_yosys = pytest.mark.skipif(not shutil.which("yosys"), reason="needs yosys")


def flags(*keys):
    return [f"--set=circuit.{key}" for key in ("faults=1", *keys)]


def run(upsetmc, netlist, *keys, trials=2000, **options):
    return upsetmc.json("run", netlist, "--no-mpi", "--force", "-o", "out.h5", "--trials", trials,
                        *flags(*keys), **options)["cases"][0]


def refusal(upsetmc, netlist, *keys, **options):
    return upsetmc("exact", netlist, *flags(*keys), status=2, **options).stderr


def ranked(case):
    return {row["cell"] for row in case["vulnerable_cells"]}


def convert(upsetmc, root, source):
    subprocess.run([root / "jobs/verilog-to-blif.sh", "--force", "-o", "n.blif", source],
                   cwd=upsetmc.folder, check=True, capture_output=True, timeout=600)
    return "n.blif"


@pytest.mark.parametrize("name, cells, passed_over", [
    ("powered.v", {"u"}, {"cells": 0, "supply_pins": 2}),
    ("tap.v", {"u"}, {"cells": 1, "supply_pins": 0}),
    ("dc_ports.v", {"U1", "y_reg[0]"}, {"cells": 0, "supply_pins": 0})])
def test_netlists_need_no_other_program(upsetmc, name, cells, passed_over):
    case = run(upsetmc, FAULTS / name, f"library={FAULTS / 'tiny.lib'}", env=NO_YOSYS)
    assert ranked(case) == cells and case["passed_over"] == passed_over


@pytest.mark.parametrize("name, inputs, outputs", [
    ("split_row.blif", ["101", "111", "100", "011"], "1100"),
    ("implicit.blif", ["11", "10", "01"], "100"),
    ("icells.blif", ["1", "1"], "00")])
def test_rare_forms_of_blif(upsetmc, name, inputs, outputs):
    upsetmc.write("v.txt", "\n".join(inputs))
    (case,) = upsetmc.json("exact", FAULTS / name, *flags(
        f"stimulus={upsetmc.folder / 'v.txt'}", "latency=1",
        f"golden_cycles={len(inputs)}"))["cases"]
    assert "".join(row["outputs"] for row in case["golden"]) == outputs


def test_a_tie_cell_is_a_constant_unless_it_is_asked_for(upsetmc):
    library = f"library={FAULTS / 'tie.lib'}"
    assert ranked(run(upsetmc, FAULTS / "tie.blif", library)) == {"q"}
    assert ranked(run(upsetmc, FAULTS / "tie.blif", library, "tie_cells=gates")) == {"q", "unused"}


@pytest.mark.parametrize("cell, found", [
    ("a", "dangerous_detected"), ("b", "safe_detected"), ("y", "dangerous_undetected")])
def test_alarms_class_each_fault(upsetmc, cell, found):
    case = run(upsetmc, FAULTS / "alarm.bench", "alarms=alarm", f"targets={cell}")
    assert case["classes"][found]["estimate"] == 1
    assert case["diagnostic_coverage"]["estimate"] == {"a": 1, "b": None, "y": 0}[cell]


@needs_yosys
@pytest.mark.parametrize("by_script", [False, True])
def test_names_and_kept_registers_survive_synthesis(upsetmc, root, by_script):
    def netlist(name):
        return convert(upsetmc, root, FAULTS / name) if by_script else FAULTS / name

    case = run(upsetmc, netlist("block.v"), "targets=alu.*")
    assert case["flip_flops"] == 16 and case["targeted"] == {"gates": 36, "flip_flops": 0}
    assert "state" in ranked(run(upsetmc, netlist("alias.v")))
    kept = run(upsetmc, netlist("tmr_rtl.v"), "targets=flip-flops")
    assert kept["flip_flops"] == 3 and kept["slices"]["visible"] == 0
    assert 'net "pad" has a three-state driver' in refusal(upsetmc, netlist("tristate.v"))
    source = upsetmc.folder / "merged.v"
    source.write_text((FAULTS / "tmr_rtl.v").read_text().replace("(* keep *)", "")
                      .replace("output y", "output y, z")
                      .replace("endmodule", "assign z = b; endmodule"))
    done = upsetmc("exact", convert(upsetmc, root, source) if by_script else source, *flags())
    assert "synthesis merged registers" in done.stderr and '"b"' in done.stderr


@needs_yosys
def test_modules_share_out_the_hits_and_failures(upsetmc):
    case = run(upsetmc, FAULTS / "block.v", "ranked_cells=100")
    modules = {row["module"]: row for row in case["vulnerable_modules"]}
    assert {name: row["cells"] for name, row in modules.items()} == {"alu": 36, "(no module)": 16}
    assert modules["alu"]["failures"] == sum(
        row["failures"] for row in case["vulnerable_cells"] if row["cell"].startswith("alu."))
    assert sum(row["hits"] for row in modules.values()) == 2000


@needs_yosys
def test_dumps_are_read_rightly_or_refused_at_the_first_difference(upsetmc, root):
    counter = convert(upsetmc, root, FAULTS / "cnt.v")

    def golden(netlist, dump, cycles, *keys):
        (case,) = upsetmc.json("exact", netlist, *flags(
            f"stimulus={FAULTS / dump}", f"golden_cycles={cycles}", *keys))["cases"]
        return case["dump"]["scope"], [int(row["outputs"][::-1], 2) for row in case["golden"]]

    assert golden(counter, "scope.vcd", 4) == ("tb.dut", [0, 0, 1, 2])
    assert golden(counter, "scope.vcd", 4, "vcd_check=off") == ("tb", [0, 1, 0, 0])
    assert golden(counter, "edge.vcd", 8) == ("TOP.cnt", [0, 0, 0, 0, 1, 1, 1, 2])
    assert golden(counter, "xclock.vcd", 20)[1] == [cycle % 8 for cycle in range(20)]
    assert golden(FAULTS / "upto.v", "upto.vcd", 3) == ("tb.dut", [0, 1, 1])
    assert 'in cycle 0, just before time 65, "n[0]" is 1' in refusal(
        upsetmc, counter, f"stimulus={FAULTS / 'dumpoff.vcd'}")
    assert 'in cycle 1, just before time 15, "n[0]" is 0 in scope "tb"' in refusal(
        upsetmc, counter, f"stimulus={FAULTS / 'scope.vcd'}", "vcd_scope=tb")


@needs_yosys
def test_the_result_holds_the_synthesis_and_a_small_library_whatever_the_names(upsetmc):
    folder = upsetmc.folder / "my; $(touch x) 'rtl' *"
    folder.mkdir()
    (folder / "-top.v").write_text(
        '`include "width.vh"\nmodule top (input clk, input [`W:0] a, output [`W:0] y);\n'
        "leaf u (clk, a, y); endmodule")
    (folder / "width.vh").write_text("`define W 1\n")
    (folder / "table.hex").write_text("1 3 0 2\n")
    (folder / "leaf.v.gz").write_bytes(gzip.compress(b"""
        module leaf (input clk, input [1:0] a, output reg [1:0] y);
          reg [1:0] rom [0:3]; initial $readmemh("table.hex", rom);
          always @(posedge clk) y <= rom[a];
        endmodule"""))
    lines = (FAULTS / "tiny.lib").read_text().splitlines(keepends=True)
    (folder / "gates.lib.gz").write_bytes(gzip.compress(
        ("".join(lines[:-2]) + "comment : x;\n" * 100_000 + "}").encode()))
    (folder / "ff.lib").write_text("".join([lines[0], *lines[-2:]]))
    (folder / "v.txt").write_text("00\n01\n10\n11\n00\n")
    (folder / "s.toml").write_text("""[circuit]
        netlist = ["-top.v", "leaf.v.gz"]
        library = ["gates.lib.gz", "ff.lib"]
        stimulus = "v.txt"
        faults = 1
        latency = 2
        golden_cycles = 5""")
    study = folder / "s.toml"
    assert "RTL, which needs Yosys" in upsetmc("exact", study, status=2, env=NO_YOSYS).stderr
    assert "cannot be given the top" in upsetmc(
        "exact", study, "--set", "circuit.top=top; shell", status=2).stderr
    for shard in (0, 1):
        upsetmc("run", study, "--trials", "2e5", "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    shutil.rmtree(folder)
    upsetmc("merge", "0.h5", "1.h5", "-o", "all.h5", "--no-mpi", env=NO_YOSYS)
    (case,) = upsetmc.json("report", "all.h5", env=NO_YOSYS)["cases"]
    assert [row["outputs"] for row in case["golden"]] == ["00", "01", "11", "00", "10"]
    assert {"u.y[0]", "u.y[1]"} <= ranked(case)
    assert (upsetmc.folder / "0.h5").stat().st_size < 300_000
    assert sorted(os.listdir(upsetmc.folder)) == ["0.h5", "1.h5", "all.h5"]


@needs_yosys
def test_an_error_in_rtl_names_its_line(upsetmc):
    upsetmc.write("bad.v", "module m (input a, output reg y);\nalways @*\n  y = = a;\nendmodule\n")
    assert "bad.v:3" in refusal(upsetmc, "bad.v")


def test_runs_of_the_hardened_circuit_confirm_the_forecast(upsetmc):
    """Five pairs of 99.99% intervals fail to meet less than once in 1,000 runs."""
    result = upsetmc.json("run", "example:circuit-hardening", "--set", "run.confidence=0.9999",
                          "--trials", "1e5")
    rows = result["hardening"]
    assert [row["hardened"] for row in rows] == [0, 2, 4, 8, 12, 16]

    def agree(run, forecast):
        return (run["relative_rate_low"] <= forecast["forecast_high"]
                and forecast["forecast_low"] <= run["relative_rate_high"])

    assert all(agree(row, row) for row in rows)
    assert not any(agree(row, other) for row, other in zip(rows, rows[1:]))
    # Two more flip-flops and a voter for each, in a circuit of 1,224 transistors.
    assert rows[2]["added_area"] == pytest.approx(4 * 2.1 * 24 / 1224)
    leaders = {row["cell"] for row in result["cases"][0]["hardening_forecast"][1:5]}
    assert leaders == {f"bit{bit}.q" for bit in range(4, 8)}
    page = upsetmc("report", "circuit-hardening.h5", "--format", "html").stdout
    assert "Failure rate against the added area" in page


def test_a_layout_runs_with_its_gzipped_library(upsetmc, shared):
    folder = shared / "netlists/sky130"
    library = f"library={folder / 'sky130hd_tt.lib.gz'}"
    case = run(upsetmc, folder / "tt_um_rgb_mixer.v", library, env=NO_YOSYS)
    assert (case["flip_flops"], case["latches"]) == (121, 10)
    assert (upsetmc.folder / "out.h5").stat().st_size < 1_000_000
    assert ranked(run(upsetmc, FAULTS / "gated.v", library)) == {"cg", "f"}
