"""The installed tree and the Debian package, used from outside the checkout."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from conftest import MPIRUN, PROGRAM, ROOT

BUILD = PROGRAM.parent
MAIN_JOB = ["run", "example:memory-sizes", "--trials", "1e4", "--format", "json"]


def output_of(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True,
                          stdin=subprocess.DEVNULL, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("any prefix")
    output_of("cmake", "--install", BUILD, "--prefix", folder)
    return folder


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", text))


@pytest.fixture(scope="module")
def commands():
    """Each command's flags, by --help."""
    listing = output_of(PROGRAM, "--help").split("Subcommands:\n")[1].split("\n\n")[0]
    found = {}
    for name in re.findall(r"^  (\w+)", listing, re.M):
        options = output_of(PROGRAM, name, "--help").split("Options:\n")[1].split("\n\n")[0]
        found[name] = flags_in(" ".join(re.findall(r"^  (\S+)", options, re.M)))
    assert {"run", "exact", "report", "validate", "merge", "solve", "example"} <= found.keys()
    assert {"-o", "--checkpoint-interval"} <= found["run"]
    return found


def check_main_job(program, upsetmc):
    installed = output_of(*MPIRUN, "-np", 2, program, *MAIN_JOB, cwd=upsetmc.folder)
    built = upsetmc(*MAIN_JOB, "-o", "built.h5").stdout
    assert json.loads(installed)["cases"] == json.loads(built)["cases"]
    assert "<svg" in output_of(program, "report", "memory-sizes.h5", "--format", "html",
                               cwd=upsetmc.folder)


def check_python_package(folder, **env):
    """With no UPSETMC, the package in `folder` must find the program by itself."""
    script = "import upsetmc; print(upsetmc.__file__, upsetmc.exact('example:system-tmr'))"
    printed = output_of(sys.executable, "-c", script, cwd="/",
                        env={"PATH": "/nowhere", "PYTHONPATH": str(folder), **env})
    assert printed.startswith(str(folder)) and "[system]" in printed
    assert (folder / "upsetmc/py.typed").exists()


@pytest.mark.parametrize("from_git", [False, True])
def test_pip_installs_the_python_package(tmp_path, from_git):
    checkout = tmp_path / "checkout"
    source = shutil.copytree(ROOT / "src/python", checkout / "src/python")
    if from_git:
        for words in (["init"], ["add", "."], ["commit", "--message=Start"]):
            output_of("git", "-c", "user.name=test", "-c", "user.email=test@localhost", *words,
                      cwd=checkout)
        source = f"git+{checkout.as_uri()}#subdirectory=src/python"
    output_of(sys.executable, "-m", "pip", "install", "--no-build-isolation", "--no-deps",
              "--no-index", "--no-cache-dir", "--target", tmp_path / "site", source)
    version = output_of(PROGRAM, "--version").split()[1]
    assert (tmp_path / f"site/upsetmc-{version}.dist-info").is_dir()
    check_python_package(tmp_path / "site", PATH=str(BUILD))


def test_the_installed_program_runs_the_main_job(prefix, upsetmc):
    check_main_job(prefix / "bin/upsetmc", upsetmc)
    assert os.access(prefix / "share/upsetmc/jobs/slurm_array.sh", os.X_OK)
    (packages,) = prefix.glob("lib/python3*/site-packages")
    check_python_package(packages)


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="dpkg-dev is not installed")
def test_the_debian_package_runs_the_main_job(upsetmc):
    output_of("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", upsetmc.folder)
    (package,) = upsetmc.folder.glob("upsetmc_*.deb")
    depends = output_of("dpkg-deb", "--field", package, "Depends")
    for needed in ["openmpi-bin", "libopenmpi", "libhdf5", "libgomp", "libhwy", "libfmt"]:
        assert needed in depends
    output_of("dpkg-deb", "--extract", package, upsetmc.folder)
    usr = upsetmc.folder / "usr"
    for path in ["man/man1/upsetmc.1.gz", "bash-completion/completions/upsetmc",
                 "doc/upsetmc/copyright", "doc/upsetmc/docs/guide/clusters.md"]:
        assert (usr / "share" / path).stat().st_size > 0
    check_main_job(usr / "bin/upsetmc", upsetmc)
    check_python_package(usr / "lib/python3/dist-packages")


def test_the_man_page_has_every_command_and_flag(prefix, commands):
    shown = subprocess.run(
        ["man", "--warnings", "-M", prefix / "share/man", "upsetmc"], capture_output=True,
        text=True, check=True, env={**os.environ, "MANWIDTH": "100", "LC_ALL": "C"})
    assert shown.stderr == ""
    general, rest = shown.stdout.split("\nCOMMANDS\n")
    assert flags_in(output_of(PROGRAM, "--help").split("Subcommands:")[0]) <= flags_in(general)
    parts = re.split(r"^   (\w+)\n", rest.split("\nSIGNALS\n")[0], flags=re.M)
    sections = dict(zip(parts[1::2], parts[2::2]))
    assert sections.keys() == commands.keys()
    for name, flags in commands.items():
        entries = re.findall(r"^       ((?:-\w, )?--[a-z-]+)", sections[name], re.M)
        assert flags_in(" ".join(entries)) == flags - {"-h", "--help"}
        assert f"$ upsetmc {name} " in sections[name]


def completions(prefix, line, folder=None):
    """What Tab offers at the end of `line`, which is split as Bash splits it."""
    words = re.findall(r"[^ =:]+|[=:]", line) + ([""] if line.endswith(" ") else [])
    script = """source "$1"; COMP_LINE=$2; COMP_POINT=${#2}; shift 2
                COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
                _upsetmc upsetmc "${COMP_WORDS[-1]#[=:]}" "${COMP_WORDS[-2]}"
                printf '%s\\n' "${COMPREPLY[@]}" """
    offered = output_of(
        "bash", "-c", script, "bash", prefix / "share/bash-completion/completions/upsetmc", line,
        *words, cwd=folder, env={**os.environ, "PATH": f"{prefix}/bin:{os.environ['PATH']}"})
    return set(offered.splitlines()) - {""}


def test_completion_offers_every_command_and_flag(prefix, commands):
    assert completions(prefix, "upsetmc ") == commands.keys()
    assert completions(prefix, "upsetmc --") == {"--help", "--version"}
    for name, flags in commands.items():
        assert completions(prefix, f"upsetmc {name} -") == flags


@pytest.mark.parametrize("line, expected", [
    ("upsetmc run ", {"a b.toml", "tree.dft"}),
    ("upsetmc run --force t", {"tree.dft"}),
    ("upsetmc run ex", {"example:"}),
    ("upsetmc run example:memory-siz", {"memory-sizes"}),
    ("upsetmc example memory-siz", {"memory-sizes"}),
    ("upsetmc report ", {"done.h5"}),
    ("upsetmc run tree.dft -o ", {"done.h5"}),
    ("upsetmc report done.h5 --format=h", {"html"}),
    ("upsetmc run --trials ", set()),
])
def test_completion_offers_what_fits(prefix, upsetmc, line, expected):
    for name in ["a b.toml", "tree.dft", "done.h5", "notes.txt"]:
        upsetmc.write(name, "")
    assert completions(prefix, line, upsetmc.folder) == expected
