"""The program's JSON and CSV, as frames and arrays."""

from __future__ import annotations

import functools
import html
import io
import json
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd  # type: ignore[import]
from numpy.typing import NDArray

from .program import StudyWarning

Row = dict[str, Any]


def _flat(fields: Row, stem: str = "") -> Row:
    """Nested fields under dotted names, as in CSV. Lists are tables or notes, and are left out."""
    row = {}
    for key, value in fields.items():
        if isinstance(value, dict):
            row.update(_flat(value, f"{stem}{key}."))
        elif not isinstance(value, list):
            row[stem + key] = value
    return row


def _frame(rows: Iterable[Row]) -> pd.DataFrame:
    frame = pd.DataFrame(list(rows))
    for name in frame.columns[frame.dtypes.map(lambda dtype: dtype.kind == "O")]:
        # JSON has no infinity, and so gives it as text.
        is_number = frame[name].map(
            lambda cell: cell in (None, "inf", "-inf") or type(cell) in (int, float))
        if is_number.all() and name not in ("name", "case") and not name.startswith("parameters."):
            frame[name] = frame[name].astype(float)
    return frame


def _tables_in(findings: Row) -> dict[str, list[Row]]:
    return {name: rows for name, rows in findings.items()
            if isinstance(rows, list) and name not in ("cases", "notes", "cautions")}


class Result:
    """What `run`, `exact`, `solve` or `load` found. A notebook shows it as the HTML report."""

    def __init__(self, printed: str, ask: Callable[[str], str], path: Path | None = None,
                 scratch: object = None) -> None:
        #: All that `--format json` gives.
        self.data: Row = json.loads(printed)
        #: The result file, if there is one.
        self.path = path
        self._ask = functools.cache(ask)
        self._scratch = scratch
        if self.data["partial"]:
            warnings.warn(self.data["partial"], StudyWarning, 4)

    @property
    def answer(self) -> str:
        """The summary's opening sentences."""
        return self.data["answer"] or ""

    @property
    def cautions(self) -> list[str]:
        """What could make the answer mislead. Those of one case begin with its name."""
        cases = self.data["cases"]
        return [*self.data["cautions"],
                *(f"{case['name']}: {text}" if len(cases) > 1 else text
                  for case in cases for text in case["cautions"])]

    @functools.cached_property
    def units(self) -> dict[str, str]:
        """The unit of each swept key whose values are all numbers, and of the `value` that
        `solve` found, by the column's name."""
        cases = self.data["cases"]
        units = {"value": self.data["unit"] or ""} if "unit" in self.data else {}
        for key in dict.fromkeys(key for case in cases for key in case["parameter_values"]):
            found = {case["parameter_values"].get(key, {}).get("unit") for case in cases}
            if len(found) == 1:
                units[f"parameters.{key}"] = found.pop()
        return units

    def _parameters(self, case: Row) -> Row:
        row = {}
        for key, text in case["parameters"].items():
            name, quantity = f"parameters.{key}", case["parameter_values"].get(key, {})
            if name in self.units:
                row[name] = quantity["value"]
            else:
                # A key that mixes numbers with words such as "none" has both, as in the CSV.
                row.update({name: text, **_flat(quantity, f"parameter_values.{key}.")})
        return row

    @functools.cached_property
    def cases(self) -> pd.DataFrame:
        """A row for each case, with the columns of the CSV and swept quantities as numbers."""
        partial = {"partial": True} if self.data["partial"] else {}
        return _frame(
            {"name": case["name"], **self._parameters(case),
             **_flat({key: value for key, value in case.items()
                      if key not in ("parameters", "parameter_values")}), **partial}
            for case in self.data["cases"])

    @functools.cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The model's own tables. Where each case has one, its rows start with the case's name and
        parameters. Long tables are left out, and `table` makes them."""
        rows: dict[str, list[Row]] = {}
        for case in self.data["cases"]:
            start = {"case": case["name"], **self._parameters(case)}
            for name, own in _tables_in(case).items():
                rows.setdefault(name, []).extend({**start, **_flat(row)} for row in own)
        rows.update({name: list(map(_flat, own)) for name, own in _tables_in(self.data).items()})
        return {name: _frame(table) for name, table in rows.items()}

    def table(self, name: str) -> pd.DataFrame:
        """Any table that `--table` takes, such as "curves"."""
        if name in self.tables:
            return self.tables[name]
        frame = pd.read_csv(io.StringIO(self._ask(f"--table={name}")), converters={"case": str},
                            keep_default_na=False, na_values=[""], float_precision="round_trip")
        if "case" not in frame:
            return frame
        # CSV guards text that looks like a formula with apostrophes.
        starts = {case["name"].replace("'", ""): {"case": case["name"], **self._parameters(case)}
                  for case in self.data["cases"]}
        start = _frame(starts.get(text.replace("'", ""), {"case": text}) for text in frame["case"])
        return pd.concat([start, frame.drop(columns="case")], axis="columns")

    def curves(self, case: int | str = 0) -> dict[str, NDArray[np.float64]]:
        """One case's unreliability against time, as an array for each column: "hours", "exact",
        and for a simulation "unreliability", "low" and "high". `case` is a name or a position."""
        names = [one["name"] for one in self.data["cases"]]
        name = case if isinstance(case, str) else names[case]
        if names.count(name) != 1:
            raise KeyError(f"{names.count(name)} cases have the name {name!r}")
        frame = self.table("curves")
        return {column: frame.loc[frame["case"] == name, column].to_numpy(float) for column in frame
                if column not in ("case", "partial") and not column.startswith("parameter")}

    def text(self) -> str:
        """The summary as a terminal shows it."""
        return self._ask("--format=text")

    def html(self) -> str:
        """The report as one web page."""
        return self._ask("--format=html")

    def __repr__(self) -> str:
        count = len(self.data["cases"])
        heading = f"<upsetmc.Result: [{self.data['kind']}], {count} case{'s' * (count != 1)}>"
        return "\n".join(filter(None, [heading, self.answer, *self.cautions[:5]]))

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles from the notebook's.
        return (f'<iframe sandbox srcdoc="{html.escape(self.html())}" title="UpsetMC report" '
                'style="width: 100%; height: 48em; border: 0"></iframe>')
