"""The limits of docs/reference/code.md."""

import random

import pytest

BCH = 'code = "bch"\ncorrects = 72\n'
RS = 'code = "reed-solomon"\nsymbol_bits = 16\ncheck_symbols = 144\n'


def matrix(rows, columns):
    rng = random.Random(1)
    return "".join(f"{rng.getrandbits(columns):0{columns}b}\n" for _ in range(rows))


@pytest.mark.parametrize("keys", [
    BCH + "data_bits = 1048576\nerrors = 1000",
    BCH + "data_bits = 8192\nbit_error_rate = 0.05",
    BCH + "data_bits = 8192\nbit_error_rate = 1e-12",
    RS + "data_symbols = 65391\nerrors = 1000",
    RS + "data_symbols = 4000\nbit_error_rate = 1e-3",
    RS + "data_symbols = 112\nerrors = 'chip'\nchip_width = 256",
    'code = "hsiao"\ndata_bits = 1048576\nbit_error_rate = 4e-4',
    'code = "hamming"\ndata_bits = 65000\nerrors = "any"',
    'code = "tmr"\ndata_bits = 1048576\nerrors = 1000',
    'code = "dec"\ndata_bits = 4000\nbit_error_rate = 0.1',
], ids=lambda keys: keys.replace("\n", " "))
def test_at_a_limit_the_decoder_meets_the_count(capped, keys):
    study = capped.write("s.toml", "[code]\n" + keys)
    case, = capped.json("run", study, "--trials=300", cpu_seconds=60, gib=1)["cases"]
    assert case["check"]["p_value"] > 1e-5


@pytest.mark.parametrize("rows, columns, corrects", [(64, 65536, 1), (64, 2400, 2), (24, 720, 1)])
def test_large_matrices(capped, rows, columns, corrects):
    capped.write("h.txt", matrix(rows, columns))
    study = capped.write(
        "s.toml", f'[code]\nparity_check = "h.txt"\ncorrects = {corrects}\nerrors = 3')
    case, = capped.json("run", study, "--trials=1e4", cpu_seconds=60, gib=1)["cases"]
    assert case["check"]["p_value"] > 1e-5 and case["due"]["estimate"] > 0.99


@pytest.mark.parametrize("rows, columns, keys, words", [
    (65, 100, "", "64 rows"),
    (8, 65537, "", "65,536 columns"),
    (64, 2500, "corrects = 2", "too many patterns"),
])
def test_past_a_limit_the_matrix_is_refused(capped, rows, columns, keys, words):
    capped.write("h.txt", matrix(rows, columns))
    study = capped.write("s.toml", f'[code]\nparity_check = "h.txt"\nerrors = 3\n{keys}')
    assert words in capped("exact", study, status=2, cpu_seconds=30, gib=1).stderr


@pytest.mark.parametrize("keys, words", [
    (BCH + "data_bits = 1048577\nerrors = 3", "1,048,576"),
    (BCH + "data_bits = 8192\nerrors = 1001", "1,000"),
    (BCH + "data_bits = 8192\nbit_error_rate = 0.06", "500 wrong bits"),
    (BCH + "data_bits = 65536\nerrors = 'any'", "65,536"),
    (RS + "data_symbols = 65392\nerrors = 3", "65535"),
])
def test_past_a_limit_the_code_is_refused(capped, keys, words):
    study = capped.write("s.toml", "[code]\n" + keys)
    assert words in capped("exact", study, status=2, cpu_seconds=5).stderr


def test_a_long_sweep_counts_its_code_once(capped):
    study = capped.write("s.toml", """[code]
code = "dected"
data_bits = 1024
[sweep]
"code.bit_error_rate" = { from = 1e-12, to = 1e-3, points = 1000, spacing = "log" }
""")
    silent = [case["sdc"]["exact"] for case in capped.json("exact", study, cpu_seconds=20)["cases"]]
    assert len(silent) == 1000 and silent == sorted(silent)
