"""Checks upsetmc's simulators against its exact solutions, and prints Markdown tables.

Exits 0 if every true model passes and the wrong twins do not, and 1 otherwise.
"""

import argparse
import os
import shutil
import sys
import tempfile
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import code_models
import headline
import radiation_models
from judge import Interval, objections, uniformity
from program import Program, ProgramFailed
from random_models import FAMILIES, Family, Outcome, try_model

HEADINGS = ["Family", "Models", "Redrawn", "KS p below 0.05", "Uniformity p", "MTTF covered",
            "Unreliability covered", "Twins rejected"]
ALL_FAMILIES: list[Family | code_models.ProbabilityFamily] = [*FAMILIES, *code_models.FAMILIES]


def count(text: str) -> int:
    value = float(text)
    if not (0 <= value < 2 ** 53 and value.is_integer()):
        raise argparse.ArgumentTypeError(f"{text} is not a whole number, such as 40 or 1e10")
    return int(value)


def parse_arguments() -> argparse.Namespace:
    built = Path(__file__).resolve().parents[2] / "build" / "upsetmc"
    parser = argparse.ArgumentParser(prog="validate.sbatch", description=__doc__)
    parser.add_argument("--models", type=count, default=40, help="of each family (40)")
    parser.add_argument("--trials", type=count, default=10 ** 5, help="of a random model (1e5)")
    parser.add_argument("--headline-trials", type=count, default=10 ** 10, help="0 for none (1e10)")
    parser.add_argument("--only", default="", help="the families whose name holds this text")
    parser.add_argument("--seed", type=count, default=1)
    parser.add_argument("--jobs", type=count, default=len(os.sched_getaffinity(0)),
                        help="cores to use (all)")
    parser.add_argument("--keep", type=Path, help="a new folder for the studies and results")
    parser.add_argument("--program", default=os.environ.get("UPSETMC") or
                        (str(built) if built.exists() else "upsetmc"))
    options = parser.parse_args()
    if not (program := shutil.which(options.program)):
        parser.error(f"{options.program} is not found; build it, or give --program")
    options.program = Path(program).resolve()
    options.families = [family for family in ALL_FAMILIES if options.only in family.name]
    options.radiation = options.only in "radiation"
    if not options.families and not options.radiation:
        names = [family.name for family in ALL_FAMILIES]
        parser.error("--only fits none of " + ", ".join([*names, "radiation"]))
    if options.trials < 10 ** 4 or 0 < options.headline_trials < 10 ** 6:
        parser.error("the tests need 1e4 --trials, and 1e6 --headline-trials")
    if options.jobs == 0 or options.models == options.headline_trials == 0:
        parser.error("there is nothing to run")
    if options.keep and options.keep.exists():
        parser.error(f"{options.keep} exists; give --keep a new folder")
    return options


def print_row(cells: Sequence[str]) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_headings(headings: Sequence[str]) -> None:
    print_row(headings)
    print("|---|" + "---:|" * (len(headings) - 1))


def covered(intervals: Sequence[Interval | None]) -> str:
    known = [interval for interval in intervals if interval]
    return f"{sum(interval.covers for interval in known)} of {len(known)}"


def report(name: str, outcome: Outcome) -> list[str]:
    """Prints a family's row, and returns what is wrong with it."""
    true = outcome.true
    if not true:
        return []
    print_row([name, str(len(true)), str(outcome.redrawn),
               str(sum(result.p_value < 0.05 for result in true)),
               f"{uniformity([result.p_value for result in true]):.2g}",
               covered([result.mttf for result in true]),
               covered([result.unreliability for result in true]),
               str(sum(result.p_value < 0.01 for result in outcome.twin))])
    found = objections(true) + ([] if objections(outcome.twin) else ["the wrong twins passed"])
    return [f"{name}: {objection}" for objection in found]


def run_random_models(options: argparse.Namespace, folder: Path) -> list[str]:
    def run_one(family: Family | code_models.ProbabilityFamily, name: str) -> Outcome:
        (folder / name).mkdir()
        program = Program(options.program, folder / name, 120 + options.trials / 1000)
        if isinstance(family, code_models.ProbabilityFamily):
            return family.try_model(program, name, options.seed, options.trials)
        return try_model(program, family, name, options.seed, options.trials)

    print_headings(HEADINGS)
    found, total = [], Outcome()
    pool = ThreadPoolExecutor(options.jobs)
    try:
        started = [[pool.submit(run_one, family, f"{family.name}-{index}")
                    for index in range(options.models)] for family in options.families]
        for family, futures in zip(options.families, started):
            outcome = Outcome()
            for future in futures:
                outcome.add(future.result())
            found += report(family.name, outcome)
            total.add(outcome)
    finally:
        pool.shutdown(cancel_futures=True)
    return total.errors + found + report("All", total)


def print_table(name: str, headings: Sequence[str], rows: Iterable[headline.Row]) -> list[str]:
    """Prints the rows as they come, and returns what is wrong with them."""
    print_headings(headings)
    found = []
    try:
        for row in rows:
            print_row(row.cells)
            found += row.objections
    except ProgramFailed as error:
        found.append(f"{name}: {error}")
    return found


def run_radiation(options: argparse.Namespace, folder: Path) -> list[str]:
    (folder / "radiation").mkdir()
    program = Program(options.program, folder / "radiation")
    return print_table("radiation", radiation_models.HEADINGS, radiation_models.radiation_rows(
        program, options.seed, options.models, options.trials))


def run_headline(options: argparse.Namespace, folder: Path) -> list[str]:
    print(f"{options.headline_trials:,} trials each; a twin's rates are "
          f"{headline.twin_excess(options.headline_trials):.2%} too high.\n")
    return print_table("headline", headline.HEADINGS, headline.headline_rows(
        Program(options.program, folder), options.seed, options.headline_trials, options.jobs))


def main() -> int:
    options = parse_arguments()
    found = []
    with tempfile.TemporaryDirectory(prefix="upsetmc-validation-") as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for wanted, part in ((options.models and options.families, run_random_models),
                             (options.models and options.radiation, run_radiation),
                             (options.headline_trials, run_headline)):
            if wanted:
                found += part(options, folder)
                print()
    for objection in found:
        print(f"- {objection}")
    print("FAILED. --keep FOLDER keeps each model's study and results." if found else "Passed.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
