"""The HTML page in headless Chromium, and the other formats as their readers see them."""

import csv
import html
import io
import json
import os
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest

from conftest import ROOT, Program

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium")
EXAMPLES = sorted(path.stem for path in (ROOT / "data").glob("*.toml"))
ODD_TITLE = '=1+1 </title></svg><script>alert("µ")</script> & <img src=x>'
HUGE_SWEEP = """
[memory]
data_bits = 32
check_bits = 7
scrubbing = "deterministic"
scrub_interval = "10 s"
[sweep]
"memory.size" = { from = "1 MiB", to = "1 TiB", points = 100, spacing = "log" }
"memory.upset_rate" = { from = "1e-9 /bit/h", to = "1e-5 /bit/h", points = 100, spacing = "log" }
"""


def in_chromium(folder, page, *options):
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    return subprocess.run(
        [CHROMIUM, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
         "--disable-background-networking", "--disable-component-update", "--disable-sync",
         f"--user-data-dir={folder / 'profile'}", *as_root, *options, page.as_uri()],
        capture_output=True, text=True, check=True, timeout=300).stdout


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    upsetmc = Program(tmp_path_factory.mktemp("pages"))
    made = {name: upsetmc("run", f"example:{name}", "--trials", 2000, "--format", "html").stdout
            for name in EXAMPLES}
    made["huge"] = upsetmc("exact", upsetmc.write("huge.toml", HUGE_SWEEP),
                           "--format", "html").stdout
    made["odd"] = upsetmc("exact", "example:memory-sizes", "--set", f"title={ODD_TITLE}",
                          "--format", "html").stdout
    return made


@pytest.fixture(scope="module")
def laid_out(pages, tmp_path_factory):
    """What Chromium makes of each page, and of one that is spoilt on purpose."""
    if not CHROMIUM:
        pytest.skip("chromium is not on PATH")
    folder = tmp_path_factory.mktemp("chromium")
    spoilt = pages["memory-sizes"].replace('font-size="13"', 'font-size="60"') + "<img src=x>"
    script = Path(__file__).with_name("measure_pages.js").read_text()
    (folder / "pages.js").write_text(
        f"const pages = {json.dumps({**pages, 'spoilt': spoilt})};\n{script}")
    (folder / "all.html").write_text('<!DOCTYPE html><body><script src="pages.js"></script>')
    document = html.unescape(in_chromium(folder, folder / "all.html", "--dump-dom"))
    return json.loads(re.search("<<(.*)>>", document)[1])


@pytest.mark.parametrize("name", [*EXAMPLES, "huge", "odd"])
def test_the_page_is_legible_and_needs_nothing_else(laid_out, name):
    assert laid_out[name]["faults"] == []
    assert laid_out[name]["figures"]


def test_every_page_opens_with_its_answer(pages):
    for page in pages.values():
        assert re.search(r'</h1>\s*<p class="notice answer">[^<]*\d', page)


def test_the_layout_check_can_fail(laid_out):
    faults = " ".join(laid_out["spoilt"]["faults"])
    assert "overlaps" in faults and "cut off" in faults and "<img" in faults


def test_a_lifetime_page_has_its_plots_and_provenance(pages, laid_out):
    titles = " ".join(laid_out["memory-sizes"]["figures"])
    for plot in ["Survival", "Unreliability", "KS residual", "MTTF by memory.size"]:
        assert plot in titles
    for part in ["<dt>seed</dt>", "<dt>version</dt>", "[memory]", 'class="band"']:
        assert part in pages["memory-sizes"]


def test_10000_cases_make_a_small_short_page(pages, laid_out):
    assert len(pages["huge"].encode()) < 5e6
    assert laid_out["huge"]["rows"] == 10000
    assert laid_out["huge"]["height"] < 8000


def test_a_title_stays_text(laid_out):
    assert laid_out["odd"]["title"] == ODD_TITLE


def test_each_figure_is_an_svg_file_of_its_own(pages):
    for page in pages.values():
        for svg in re.findall("<svg.*?</svg>", page):
            assert ElementTree.fromstring(svg).tag == "{http://www.w3.org/2000/svg}svg"


def flattened(value, key=""):
    if not isinstance(value, dict):
        return {} if isinstance(value, list) else {key: value}
    return {name: leaf for member, inner in value.items()
            for name, leaf in flattened(inner, f"{key}.{member}".lstrip(".")).items()}


def test_csv_has_the_fields_and_values_of_json(upsetmc):
    cases = upsetmc.json("run", "example:memory-sizes", "--trials", 2000)["cases"]
    table = upsetmc("report", "memory-sizes.h5", "--format", "csv").stdout
    for case, row in zip(cases, csv.DictReader(io.StringIO(table)), strict=True):
        fields = flattened(case)
        assert fields.keys() == row.keys()
        for key, value in fields.items():
            assert value == (row[key] if isinstance(value, str) else json.loads(row[key] or "null"))
