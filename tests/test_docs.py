"""The README and the manual say what the program does: their examples run, and their links and names exist."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import exactprony
from exactprony._cli import main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=lambda page: page.name)


@pages_with("pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, str(page), 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert outcome.attempted and not outcome.failed


@pages_with("console")
def test_commands(page, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    for example in re.split(r"^\$ exactprony ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        assert main(shlex.split(command)) == 0
        printed = capsys.readouterr().out
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_table_of_results_names_real_functions_and_tests():
    code = "".join(p.read_text("utf-8") for folder in ("exactprony", "tests") for p in (ROOT / folder).rglob("*.py"))
    table = (ROOT / "docs" / "mathematics.md").read_text("utf-8").split("| result |")[1].split("##")[0]
    names = re.findall(r"`([a-z]\w+)`", table)
    assert names and [name for name in names if f"def {name}(" not in code] == []


def test_the_reference_lists_every_public_name():
    reference = (ROOT / "docs" / "reference.md").read_text("utf-8")
    assert sorted(re.findall(r"^   (\w+)$", reference, re.MULTILINE)) == sorted(exactprony.__all__)


def test_the_table_of_limits():
    listed = re.findall(r"^\| `(\w+)` \| ([\d,]+) \|", (ROOT / "docs" / "guarantees.md").read_text("utf-8"), re.M)
    with exactprony.limits() as defaults:
        assert {name: int(value.replace(",", "")) for name, value in listed} == defaults


def test_ci_runs_the_readmes_test_command():
    assert blocks(PAGES[0], "sh")[1].strip() in (ROOT / ".ci" / "run").read_text("utf-8")
