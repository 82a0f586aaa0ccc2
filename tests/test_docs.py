"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from planner.cli import main
from planner.cli.arguments import parser

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
EXAMPLE = re.compile(r"^ *```(python|console)\n(.*?)^ *```", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


def named(pages):
    return pytest.mark.parametrize("page", pages, ids=[page.name for page in pages])


@pytest.fixture(scope="module")
def examples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("examples")
    for name in ("example.xlsx", "example.xlsm"):
        assert main(["init", str(folder / name), "--example"]) == 0
    return folder


@named([page for page in PAGES if EXAMPLE.search(text_of(page))])
def test_the_examples_run_and_print_what_the_page_shows(
    page, examples, tmp_path, monkeypatch, capsys
):
    shutil.copytree(examples, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("planner.parallel.available_cores", lambda: 1)  # other tests have the rest
    names = {"__name__": "__main__"}
    for language, block in EXAMPLE.findall(text_of(page)):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
            continue
        for step in re.split(r"^ *\$ ", block, flags=re.MULTILINE)[1:]:
            command, *shown = step.splitlines()
            program, *arguments = shlex.split(command, comments=True)
            assert program == "planner"
            capsys.readouterr()
            assert main(arguments) == 0, command
            printed = capsys.readouterr().out
            assert [line for line in shown if line.strip(" .") not in printed] == [], printed


@named(PAGES)
def test_every_link_leads_to_a_file_and_heading(page):
    broken = []
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        path = page.parent / target if target else page
        if not path.exists() or (anchor and anchor not in anchors(path)):
            broken.append(f"{target}#{anchor}")
    assert broken == []


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_the_readme_leads_to_every_page():
    readme = text_of(PAGES[0])
    assert [p.name for p in PAGES[1:] if p.relative_to(ROOT).as_posix() not in readme] == []


def test_the_reference_names_every_command_and_flag():
    reference = text_of(ROOT / "docs/reference/commands.md")
    commands = next(action.choices for action in parser()._actions if action.choices)
    words = {f"planner {name}" for name in commands}
    for command in commands.values():
        words |= set(re.findall(r"--[a-z-]+", command.format_usage()))
    assert sorted(word for word in words if word not in reference) == []
