"""Huge sweeps, and the limits on trials, shards and threads."""

import csv
import io
import json

import pytest
from e2e.studies import MEMORY, one_error, stored_cases


def sweep(sizes, rates):
    return MEMORY + f"""[sweep]
"memory.size" = {{ from = "1 MiB", to = "1 TiB", points = {sizes}, spacing = "log" }}
"memory.upset_rate" = {{ from = "1e-9 /bit/h", to = "1e-6 /bit/h", points = {rates} }}
"""


def rows_of(done):
    return list(csv.DictReader(io.StringIO(done.stdout)))
