#!/usr/bin/env python3
"""Recomputes Tables III to IX and Figs. 4 to 7 of Yigit et al., "Reliability Analysis of Fault
Tolerant Memory Systems", and sets the printed, exact and simulated values side by side."""

import argparse
import csv
import itertools
import json
import math
import os
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PRINTED = ROOT / "data" / "scrubbing-paper"
POLICIES = ("probabilistic", "deterministic", "mixed")
CURVE_DAYS = (10, 100, 300, 1000, 3000, 10000)
LEAST_RELIABILITY = 1e-3  # Below it too few trials survive for a ratio to mean much.
FIGURE_6_SECONDS = ((10, 10), (100, 10), (10, 100), (100, 100), (1000, 1000))
FIGURE_7_SECONDS = (10, 20, 50, 100, 300, 1000, 3600, 86400)

Row = dict[str, str | int | float | None]


@dataclass(frozen=True)
class Memory:
    """One of the paper's memories. An interval that its policy does not use is None."""

    size_mib: int = 128
    data_bits: int = 32
    check_bits: int = 7
    upsets_per_bit_day: str = "1e-5"
    scrubbing: str = "mixed"
    access_seconds: int | None = 10
    scrub_seconds: int | None = 10

    def with_policy(self, policy: str) -> "Memory":
        return replace(
            self, scrubbing=policy,
            access_seconds=None if policy == "deterministic" else 10,
            scrub_seconds=None if policy == "probabilistic" else 10)

    def keys(self) -> dict[str, str | int]:
        """Its keys in a study."""
        return {
            "size": f"{self.size_mib} MiB", "data_bits": self.data_bits,
            "check_bits": self.check_bits, "upset_rate": f"{self.upsets_per_bit_day} /bit/day",
            "scrubbing": self.scrubbing,
            "access_interval": f"{self.access_seconds} s" if self.access_seconds else "never",
            "scrub_interval": f"{self.scrub_seconds} s" if self.scrub_seconds else "never"}


@dataclass
class Simulator:
    """Writes studies into `folder` and runs them there."""

    program: str
    folder: Path
    trials: str
    rejected: list[bool] = field(default_factory=list)

    def call(self, *arguments: str) -> str:
        done = subprocess.run([self.program, *arguments], cwd=self.folder, check=False,
                              stdout=subprocess.PIPE, encoding="utf-8")
        if done.returncode != 0:
            sys.exit(done.returncode)
        return done.stdout

    def run(self, name: str, title: str, memories: Sequence[Memory],
            days: Sequence[int] = ()) -> list[Any]:
        """The cases, in the order of `memories` and then of the mission times."""
        points = [memory.keys() for memory in memories]
        moving = [key for key in points[0] if len({point[key] for point in points}) > 1]
        values = [[point[key] for key in moving] for point in points]
        lines = [f"title = {json.dumps(title)}", "", "[memory]"]
        lines += [f"{key} = {json.dumps(value)}" for key, value in points[0].items()
                  if key not in moving]
        lines += ["", "[sweep]", json.dumps(", ".join(f"memory.{key}" for key in moving)) + " = ["]
        lines += [f"  {json.dumps(row if len(row) > 1 else row[0])}," for row in values] + ["]"]
        if days:
            lines.append('"run.mission" = ' + json.dumps([f"{day} days" for day in days]))
        (self.folder / f"{name}.toml").write_text("\n".join(lines) + "\n", encoding="utf-8")
        output = self.call("run", f"{name}.toml", "--trials", self.trials, "--force",
                           "--format", "json")
        cases: list[Any] = json.loads(output)["cases"]
        self.rejected += [case["ks"]["rejected"] for case in cases]
        return cases

    def plot(self, name: str) -> None:
        page = self.call("report", f"{name}.h5", "--format", "html")
        (self.folder / f"{name}.html").write_text(page, encoding="utf-8")


def read_rows(name: str) -> list[dict[str, str]]:
    with open(PRINTED / name, encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def printed_mttfs() -> list[tuple[str, Memory, float]]:
    """Each printed MTTF in days, with its table and its memory."""
    return [
        (row["table"],
         Memory(int(row["size_mib"]), int(row["data_bits"]), int(row["check_bits"]),
                row["upsets_per_bit_day"], row["scrubbing"],
                int(row["access_seconds"]) if row["access_seconds"] else None,
                int(row["scrub_seconds"]) if row["scrub_seconds"] else None),
         float(row["printed_days"]))
        for row in read_rows("mttf.csv")]


def comparison(memory: Memory, printed: float | None, exact: float, simulated: float,
               std_error: float) -> Row:
    return {**vars(memory), "printed": printed, "exact": exact, "simulated": simulated,
            "std_error": std_error, "printed_over_exact": printed and printed / exact,
            "simulated_over_exact": simulated / exact}


def mttf_row(memory: Memory, printed: float | None, case: Any) -> Row:
    hours = case["mttf_hours"]
    return comparison(memory, printed, *(hours[key] / 24 for key in
                                         ("exact", "estimate", "std_error")))


def reliability_row(memory: Memory, printed_mttf: float | None, days: int, case: Any) -> Row:
    """The paper prints no points of its curves, so `printed` is what its MTTF implies."""
    failed = case["unreliability"]
    printed = math.exp(-days / printed_mttf) if printed_mttf else None
    row = comparison(memory, printed, 1 - failed["exact"], 1 - failed["estimate"],
                     failed["std_error"])
    return {"days": days, **row}


def ratio_rows(printed: Iterable[tuple[str, Memory, float]], cases: dict[Memory, Any]) -> list[Row]:
    """Table VII: the least and greatest ratio within a row of Tables III to VI."""
    memories = [memory for table, memory, _ in printed if table in ("III", "IV", "V", "VI")]
    rows: list[Row] = []
    for claim in read_rows("ratios.csv"):
        for end, pick in (("least", min), ("most", max)):
            exact, simulated = (
                pick(cases[memory]["mttf_hours"][key] /
                     cases[memory.with_policy(claim["denominator"])]["mttf_hours"][key]
                     for memory in memories if memory.scrubbing == claim["numerator"])
                for key in ("exact", "estimate"))
            value = float(claim[f"printed_{end}"])
            rows.append({"ratio": f"{claim['numerator']} / {claim['denominator']}", "end": end,
                         "printed": value, "exact": exact, "simulated": simulated,
                         "printed_over_exact": value / exact,
                         "simulated_over_exact": simulated / exact})
    return rows


def text(value: str | int | float | None) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if value >= 1e4 else f"{value:.5g}"
    return "-" if value is None else str(value)


def show(folder: Path, name: str, title: str, rows: Sequence[Row]) -> None:
    """Saves the rows in full, and prints them with what they share in the title."""
    with open(folder / f"{name}.csv", "w", encoding="utf-8", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)

    shared = {key: values.pop() for key in vars(Memory()) if key in rows[0]
              and len(values := {row[key] for row in rows} - {None}) == 1}
    keys = [key for key in rows[0] if key not in shared and key != "std_error"]
    headings = [key.replace("_over_", "/") for key in keys]
    lines = [headings, *([text(row[key]) for key in keys] for row in rows)]
    widths = [max(len(line[i]) for line in lines) for i in range(len(keys))]
    print(title)
    if shared:
        print(", ".join(f"{key} {value}" for key, value in shared.items()))
    for line in lines:
        print("  ".join(cell.rjust(width) for cell, width in zip(line, widths)))
    print()


def recompute_tables(simulator: Simulator) -> None:
    printed = printed_mttfs()
    memories = list(dict.fromkeys(memory for _, memory, _ in printed))
    cases = dict(zip(memories, simulator.run("tables", "Tables III to IX", memories)))
    for name in dict.fromkeys(table for table, _, _ in printed):
        if name == "VIII-a":
            show(simulator.folder, "table-VII", "Table VII: ratios of MTTF",
                 ratio_rows(printed, cases))
        show(simulator.folder, f"table-{name}", f"Table {name}: MTTF in days",
             [mttf_row(memory, days, cases[memory])
              for table, memory, days in printed if table == name])


def recompute_figures(simulator: Simulator) -> None:
    # Where two tables print one memory, the first counts.
    printed = {memory: days for _, memory, days in reversed(printed_mttfs())}
    curves = {
        4: [Memory().with_policy(policy) for policy in POLICIES],
        5: [Memory(data_bits=64, check_bits=8).with_policy(policy) for policy in POLICIES],
        6: [Memory(access_seconds=access, scrub_seconds=scrub)
            for access, scrub in FIGURE_6_SECONDS]}
    for number, memories in curves.items():
        name = f"figure-{number}"
        title = f"Fig. {number}: reliability"
        simulator.run(name, title, memories)
        simulator.plot(name)
        cases = simulator.run(f"{name}-points", title, memories, CURVE_DAYS)
        show(simulator.folder, name, f"{title} (printed: as the printed MTTF implies)",
             [reliability_row(memory, printed.get(memory), days, case)
              for (memory, days), case in zip(itertools.product(memories, CURVE_DAYS), cases)
              if 1 - case["unreliability"]["exact"] >= LEAST_RELIABILITY])

    memories = [Memory(scrub_seconds=seconds) for seconds in FIGURE_7_SECONDS]
    title = "Fig. 7: MTTF of mixed scrubbing"
    found = simulator.run("figure-7", title, memories)
    simulator.plot("figure-7")
    show(simulator.folder, "figure-7", f"{title} in days",
         [mttf_row(memory, printed.get(memory), case) for memory, case in zip(memories, found)])


def find_program() -> str:
    for candidate in (os.environ.get("UPSETMC"), ROOT / "build" / "upsetmc", "upsetmc"):
        if candidate and (found := shutil.which(candidate)):
            return os.path.abspath(found)
    sys.exit("upsetmc was not found; build it, put it on PATH, or name it in UPSETMC")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", default="1e6", help="trials in each case (default 1e6)")
    parser.add_argument("-o", "--output", type=Path, default=Path("scrubbing-paper"),
                        help="the folder for the results (default scrubbing-paper)")
    options = parser.parse_args()
    simulator = Simulator(find_program(), options.output, options.trials)
    try:
        options.output.mkdir(parents=True, exist_ok=True)
        recompute_tables(simulator)
        recompute_figures(simulator)
    except OSError as error:
        sys.exit(str(error))
    print(f"The KS check rejected {sum(simulator.rejected)} of {len(simulator.rejected)} simulated "
          f"cases. Tables, plots and studies are in {options.output}.")


if __name__ == "__main__":
    main()
