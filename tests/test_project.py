"""The project as a whole: its docs run, its imports go one way, and what it promised still holds."""

import ast
import re
import shlex
import shutil

import pytest
from conftest import ROOT, SAMPLES, run

import pmtools
from pmtools.cli.app import COMMANDS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
STORED = ROOT / "tests" / "stored"
MAY_IMPORT = {
    "model": set(),
    "sheets": set(),
    "io": {"model", "sheets"},
    "analysis": {"model"},
    "report": {"analysis", "model", "sheets"},
    "writing": {"analysis", "io", "model"},
}


def examples(page):
    return re.findall(r"^(?:pmtools|python run\.py) (?!test)(.*)$", page.read_text("utf-8"), re.MULTILINE)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.stem)
def test_the_docs_examples_run(page, tmp_path):
    shutil.copytree(SAMPLES, tmp_path / "samples")
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)
    for line in examples(page):
        if any(line in text for language, text in blocks if not language):
            arguments = shlex.split(line, comments=True)
            done = run(*arguments, cwd=tmp_path)
            assert done.returncode in ((0, 3) if "--strict" in arguments else (0,)), (line, done.stderr)


def test_the_readmes_python_runs(monkeypatch):
    monkeypatch.chdir(ROOT)
    (code,) = re.findall(r"```python\n(.*?)```", PAGES[0].read_text("utf-8"), re.DOTALL)
    exec(code.replace("pmtools.analyze", "frame = pmtools.analyze"), found := {})
    assert len(found["frame"]) == 60


def test_every_command_has_an_example_and_every_page_is_linked():
    assert {line.split()[0] for page in PAGES for line in examples(page)} >= set(COMMANDS)
    links = {
        (page.parent / target)
        for page in PAGES
        for target in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text("utf-8"))
    }
    assert [link for link in links if not link.exists()] == []
    assert set(PAGES[1:]) <= {link.resolve() for link in links}


def test_imports_go_one_way():
    for path in (ROOT / "pmtools").rglob("*.py"):
        layer = path.relative_to(ROOT / "pmtools").parts[0].removesuffix(".py")
        imports = (node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.ImportFrom))
        used = {node.module.split(".")[1] for node in imports if (node.module or "").startswith("pmtools.")}
        if layer in MAY_IMPORT:
            assert used <= MAY_IMPORT[layer] | {layer, "errors", "limits", "_version"}, path


def test_the_public_names():
    functions = {"read", "write", "analyze", "paths", "network", "simplify", "crash", "curve", "check"}
    assert set(pmtools.__all__) == functions | {"PmtoolsError", "__version__"}
    assert all(callable(getattr(pmtools, name)) for name in functions)


def test_what_format_1_stored_still_opens_whole():
    schedule = pmtools.read(STORED / "format-1-building.xlsx", options=STORED / "format-1-options.xlsx")
    plan = pmtools.crash(schedule, "2026-11-27")
    assert (pmtools.analyze(schedule).duration, plan.extra_cost, schedule.warnings) == (207, 24_900, [])
    for name in ("format-1-garage.csv", "format-1-garage.xml"):
        plan = pmtools.crash(pmtools.read(STORED / name), 18)
        assert ([row.id for row in plan.activities], plan.direct_cost) == (list("ABCDEF"), 30_900)
