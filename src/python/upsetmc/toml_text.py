"""Writes a study that was given as a dict. Python's own tomllib only reads."""

from __future__ import annotations

import json
import numbers
import os
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd  # type: ignore[import]


def _quoted(text: object) -> str:
    return json.dumps(str(text), ensure_ascii=False).replace("\x7f", "\\u007f")


def _pairs(table: Mapping[str, object]) -> list[str]:
    return [f"{_quoted(key)} = {toml_value(value)}" for key, value in table.items()
            if value is not None]


def toml_value(value: object) -> str:
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, (str, os.PathLike)):
        return _quoted(os.fspath(value))
    if isinstance(value, pd.DataFrame):
        return toml_value([{key: cell for key, cell in row.items() if not pd.isna(cell)}
                           for row in value.to_dict("records")])
    if isinstance(value, Mapping):
        return "{ " + ", ".join(_pairs(value)) + " }"
    if isinstance(value, Iterable) and not isinstance(value, (bytes, set, frozenset)):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    raise TypeError(f"a study cannot hold {value!r}; use text, numbers, lists and dicts")


def toml_study(study: Mapping[str, object]) -> str:
    lines = _pairs({key: value for key, value in study.items() if not isinstance(value, Mapping)})
    for name, table in study.items():
        if isinstance(table, Mapping):
            lines += [f"[{_quoted(name)}]", *_pairs(table)]
    return "\n".join(lines) + "\n"
