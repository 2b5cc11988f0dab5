"""[code] through the program, and against the exact counts in ../shared/codes."""

import csv
import math

import pytest

NAMED = {"hamming": "hamming", "hsiao": "hsiao", "bch": "dec", "dected": "dected",
         "sec_136_128_count": "sec", "sec_136_128_bounded": "sec-bounded"}
PARTS = ["detected", "miscorrected", "undetected"]


def rows_of(shared, name):
    with open(shared / "codes" / name, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def ways_to_name(upsetmc, shared, code):
    """The keys of a binary code as its matrix, and as a built-in code if there is one."""
    (row,) = [row for row in rows_of(shared, "matrices.csv") if row["code"] == code]
    columns = [int(column, 16) for column in row["columns_hex"].split()]
    checks = int(row["check_bits"])
    upsetmc.write("h.txt", "".join("".join(str(column >> bit & 1) for column in columns) + "\n"
                                   for bit in range(checks)))
    yield 'parity_check = "h.txt"'
    if name := NAMED.get(code) or NAMED.get(code.split("_")[0]):
        yield f'code = "{name}"\ndata_bits = {len(columns) - checks}'


def run(upsetmc, keys, axis, values):
    study = upsetmc.write("s.toml", f'[code]\n{keys}\n[sweep]\n"code.{axis}" = {values!r}\n')
    return upsetmc.json("run", study, "--trials", 20000, "--threads", 1, "--force")["cases"]


def check_counts(case, row):
    assert [case["patterns"][part] for part in ["all", *PARTS]] == [
        row[part] for part in ["patterns", *PARTS]], row
    # With some 170 cases, a false alarm comes once in 6,000.
    assert case["check"]["p_value"] > 1e-6, row


def test_every_row_of_the_reference_table(upsetmc, shared):
    groups = {}
    for row in rows_of(shared, "codes.csv"):
        groups.setdefault((row["code"], row["decoder"]), []).append(row)
    assert sum(map(len, groups.values())) > 80
    for (code, decoder), rows in groups.items():
        n, k, bits = (int(rows[0][key]) for key in ("n", "k", "symbol_bits"))
        rule = ("correct_odd_syndromes = true" if decoder == "parity-flag" else
                "corrects = " + decoder.split("=")[1])
        weights = [row["weight"] for row in rows]
        for keys in (ways_to_name(upsetmc, shared, code) if bits == 1 else [
                f'code = "reed-solomon"\nsymbol_bits = {bits}\ndata_symbols = {k}\n'
                f'check_symbols = {n - k}']):
            for case, row in zip(run(upsetmc, f"{keys}\n{rule}", "errors", weights), rows):
                check_counts(case, row)
                for field in ("due", "sdc"):
                    share = float(row[f"p_{field}"])
                    assert math.isclose(case[field]["exact"], share, rel_tol=1e-9)


def test_every_row_of_the_chip_faults(upsetmc, shared):
    for row in rows_of(shared, "chip-faults.csv"):
        for keys in ways_to_name(upsetmc, shared, row["code"]):
            (case,) = run(upsetmc, keys + '\nerrors = "chip"', "chip_width", [row["chip_width"]])
            check_counts(case, row)
            assert case["patterns"]["corrected"] == row["corrected"]
            for field in ("chips", "chips_silent_when_all_bits_flip"):
                assert case[field] == int(row[field])


def test_a_run_comes_back_from_its_file_and_is_validated(upsetmc):
    study = ("example:code-hamming-hsiao", "--trials", 300000)
    one = upsetmc.json("run", *study, "--threads", 1, "-o", "one.h5")["cases"]
    assert upsetmc.json("run", *study, "--threads", 2, "-o", "two.h5")["cases"] == one
    assert upsetmc.json("report", "one.h5")["cases"] == one
    assert one[1]["sdc"]["exact"] == pytest.approx(45304 / 59640)
    assert one[4]["sdc"]["exact"] == pytest.approx(4 * 8392 / 59640)
    upsetmc("validate", "one.h5", "--alpha", "0.1%")
    upsetmc("validate", "one.h5", "--set", "code.errors=5", status=1)
    page = upsetmc("report", "one.h5", "--format", "html").stdout
    assert "Detected and silent failures" in page and "by the number of wrong bits" in page
