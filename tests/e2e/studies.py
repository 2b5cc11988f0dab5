"""Studies and checks that several test files share."""

import h5py
import numpy as np

MEMORY = """\
[run]
mission = "1 year"
[memory]
size = "128 MiB"
data_bits = 32
check_bits = 7
upset_rate = "1e-5 /bit/day"
scrubbing = "mixed"
access_interval = "10 s"
scrub_interval = "10 s"
"""
SWEEP = MEMORY + """\
[sweep]
"memory.size" = ["1 MiB", "128 MiB"]
"memory.scrubbing" = ["probabilistic", "deterministic", "mixed"]
"""
# One trial of this takes hours.
ENDLESS = ["--set", "run.engine=direct", "--set", "memory.upset_rate=1e-10 /bit/day"]


def stored_cases(path):
    """Every dataset and attribute under /cases, as bytes, to compare bit for bit."""
    found = {}

    def visit(name, item):
        if isinstance(item, h5py.Dataset):
            found[name] = item[()].tobytes()
        for key, value in item.attrs.items():
            found[f"{name}@{key}"] = np.asarray(value).tobytes()

    with h5py.File(path, "r") as file:
        file["cases"].visititems(visit)
    assert found
    return found


def root_attributes(path):
    with h5py.File(path, "r") as file:
        return dict(file.attrs)


def one_error(done):
    """The single line that a failed command printed, apart from a launcher's own notices."""
    lines = [line for line in done.stderr.splitlines() if line.startswith("upsetmc: error")]
    assert len(lines) == 1, done.stderr
    assert "HDF5-DIAG" not in done.stderr
    assert done.stdout == ""
    return lines[0]
