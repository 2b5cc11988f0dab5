"""The Python package, against what the program itself prints."""

import html
import io
import math
import os
import re
import signal
import sys
import tomllib

import numpy as np
import pandas as pd
import pytest
import upsetmc as package
from background import BackgroundRun, trials_in
from conftest import MPIRUN
from studies import MEMORY, SWEEP
from upsetmc.toml_text import toml_study


@pytest.fixture(autouse=True)
def in_the_folder(upsetmc, monkeypatch):
    monkeypatch.chdir(upsetmc.folder)
    upsetmc.write("s.toml", SWEEP)


def test_a_run_gives_the_columns_of_the_csv_with_numeric_parameters(upsetmc):
    result = package.run("s.toml", "s.h5", trials=1e3, seed=7, threads=1)
    printed = upsetmc("run", "s.toml", "--trials", 1000, "--seed", 7, "-o", "other.h5", "--format",
                      "csv").stdout
    expected = pd.read_csv(io.StringIO(printed), float_precision="round_trip")
    expected["parameters.memory.size"] = expected["parameter_values.memory.size.value"]
    expected = expected.drop(columns=expected.filter(like="parameter_values").columns)
    pd.testing.assert_frame_equal(result.cases, expected, check_like=True, check_dtype=False)
    assert list(result.cases["parameters.memory.size"][2:4]) == [2**20, 2**27]
    assert result.units == {"parameters.memory.size": "B"}
    assert package.load(upsetmc.folder / "s.h5").cases.equals(result.cases)


def test_a_key_that_mixes_numbers_and_words_keeps_its_numbers():
    cases = package.exact("example:dram-scrubbing",
                          overrides={"sweep.dram.scrub_interval": ["2 days", "none"]}).cases
    assert list(cases["parameters.dram.scrub_interval"]) == ["2 days", "none"]
    np.testing.assert_array_equal(cases["parameter_values.dram.scrub_interval.value"], [48, np.nan])


def test_a_dict_is_the_same_study_as_its_file():
    study = tomllib.loads(SWEEP)
    study["memory"]["data_bits"] = np.int64(32)
    study["sweep"]["memory.size"] = np.array(study["sweep"]["memory.size"])
    assert package.exact(study).cases.equals(package.exact("s.toml").cases)
    assert package.run(study, trials=10).cases.equals(package.run("s.toml", trials=10).cases)


def test_any_text_and_number_survives_the_way_to_toml():
    study = {"title": 'a "b"\\\n\x7f\x00 µ 😀 = [c]', "t": {"a.b": [1e-300, math.inf, True, {}]}}
    assert tomllib.loads(toml_study({**study, "absent": None})) == study
    frame = pd.DataFrame({"name": ["a", "b"], "words": [1, 2], "rate": ["1 /h", None]})
    assert tomllib.loads(toml_study({"t": frame}))["t"] == [
        {"name": "a", "words": 1, "rate": "1 /h"}, {"name": "b", "words": 2}]
    with pytest.raises(TypeError):
        toml_study({"t": object()})


def test_a_dict_reads_its_files_from_the_current_folder_and_infinity_is_a_number(upsetmc):
    upsetmc.write("t.dft", 'toplevel "t"; "t" pand "a" "b"; "a" lambda=1; "b" lambda=3;')
    cases = package.exact({"system": {"file": "t.dft"}}).cases
    assert cases["mttf_hours.exact"][0] == math.inf
    assert cases["eventual_failure.exact"][0] == pytest.approx(1 / 4)


def test_solve_and_overrides_meet_at_the_target():
    overrides = {"memory.size": "1 GiB", "sweep.memory.scrubbing": ["mixed"], "run.mission": None}
    found = package.solve("s.toml", "memory.scrub_interval", "mttf >= 15 years",
                          overrides=overrides)
    (hours,) = found.cases["value"]
    assert found.units["value"] == "h"
    cases = package.exact("s.toml", overrides={**overrides, "memory.scrub_interval": f"{hours} h"})
    assert list(cases.cases["mttf_hours.exact"]) == [pytest.approx(15 * 8760)]


def test_tables_and_curves_belong_to_their_cases():
    study = {"system": {"works": "a", "components": {"a": {"rate": "1 /h"}}},
             "sweep": {"system.components.a.rate": ["1 /h", "2 /h"]}}
    result = package.run(study, trials=1e4)
    os.chdir("/")
    assert list(result.tables["components"]["parameters.system.components.a.rate"]) == [1, 2]
    assert set(result.table("curves")["parameters.system.components.a.rate"]) == {1, 2}
    for case, rate in ((0, 1), ("2 /h", 2)):
        curves = result.curves(case)
        assert len(curves["hours"]) > 50 and curves["unreliability"][-1] > 0.9
        np.testing.assert_allclose(curves["exact"], -np.expm1(-rate * curves["hours"]), rtol=1e-6)
    with pytest.raises(package.InputError, match="no table"):
        result.table("absent")
    path = result.path
    del result
    assert not path.exists()


def test_a_notebook_gets_the_report_and_text_stays_text():
    result = package.exact("s.toml", overrides={"title": '"><script>alert(1)</script>'})
    (page,) = re.fullmatch(r'<iframe sandbox srcdoc="([^"<]*)"[^<]*</iframe>',
                           result._repr_html_()).groups()
    assert html.unescape(page) == result.html()
    assert "<svg" in result.html() and "<script" not in result.html()
    assert "MTTF" in result.text()


def test_a_result_never_shows_the_page_of_a_later_study(upsetmc):
    results = [package.exact("s.toml"), package.run("s.toml", "s.h5", trials=10)]
    package.run(upsetmc.write("s.toml", MEMORY), "s.h5", trials=10, force=True)
    for result in results:
        with pytest.raises(package.Error, match="changed"):
            result.html()


def test_errors_and_warnings_carry_the_programs_message(upsetmc, monkeypatch):
    upsetmc.write("-bad.toml", MEMORY.replace("upset_rate", "upsetrate"))
    with pytest.raises(package.InputError, match=r"^-bad\.toml:7: .*upset_rate"):
        package.exact("-bad.toml")
    with pytest.raises(package.InputError, match="not an HDF5 file"):
        package.load("s.toml")
    with pytest.warns(package.StudyWarning, match="access_interval has no effect") as caught:
        package.exact("s.toml", overrides={"memory.scrubbing": "deterministic"})
    assert caught[0].filename == __file__
    monkeypatch.setenv("UPSETMC", "absent")
    with pytest.raises(package.RunError, match="absent is not found"):
        package.exact("s.toml")


def test_it_works_alone_inside_a_task_and_on_ranks_when_asked(monkeypatch):
    result = package.run(tomllib.loads(MEMORY), trials=10, launcher=[*MPIRUN, "-np", "2"])
    assert result.data["provenance"]["ranks"] == "2"
    monkeypatch.setenv("PMI_RANK", "1")
    assert package.run(tomllib.loads(MEMORY), trials=10).cases.equals(result.cases)


def test_an_interrupted_run_is_saved(upsetmc):
    script = ("import signal, upsetmc; signal.signal(signal.SIGINT, signal.default_int_handler); "
              "upsetmc.run('s.toml', 's.h5', trials=1e14, threads=1)")
    with BackgroundRun([sys.executable, "-c", script], upsetmc.folder) as run:
        run.wait_for_words("% done")
        run.process.send_signal(signal.SIGINT)
        assert run.status() != 0 and "KeyboardInterrupt" in run.output()
    assert trials_in(upsetmc) > 0
    with pytest.warns(package.StudyWarning, match="partial"):
        assert package.load("s.h5").cases["partial"].all()
