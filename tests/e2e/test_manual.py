"""Follows the manual as a reader would."""

import os
import re
import subprocess
import sys

import pytest
from conftest import PROGRAM, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page):
    return re.findall(r"^ *```(\w+)\n(.*?)^ *```", page.read_text(), re.M | re.S)


def runnable(page):
    return any(language == "sh" for language, _ in blocks(page))


@pytest.mark.parametrize("page", filter(runnable, PAGES),
                         ids=lambda page: str(page.relative_to(ROOT)))
def test_the_commands_of_a_page_run(page, tmp_path):
    for folder in ("jobs", "data"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    environment = {**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}",
                   "UPSETMC": str(PROGRAM)}
    for language, text in blocks(page):
        named = re.match(r"(?:#|//) ([\w-]+\.\w+)\n", text)
        if language in ("sh", "python"):
            runner = ["bash", "-eo", "pipefail"] if language == "sh" else [sys.executable]
            done = subprocess.run([*runner, "-c", text], cwd=tmp_path, env=environment, text=True,
                                  capture_output=True, stdin=subprocess.DEVNULL, timeout=600)
            assert done.returncode == 0, f"{text}\n{done.stderr}"
        elif named:
            (tmp_path / named[1]).write_text(text)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere_and_the_readme_lists_every_page():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name} links to {path}"
            assert not anchor or anchor in anchors(target), f"{page.name} links to #{anchor}"
    readme = PAGES[0].read_text()
    assert [page for page in PAGES[1:] if f"({page.relative_to(ROOT)})" not in readme] == []


def test_every_flag_is_in_the_manual(upsetmc):
    manual = "".join((ROOT / "docs/reference" / page).read_text()
                     for page in ("commands.md", "solve.md"))
    for command in re.findall(r"^\| `([a-z]+) ", manual, re.M)[:7]:
        for flag in re.findall(r"--[a-z-]+", upsetmc(command, "--help").stdout):
            assert flag in manual
