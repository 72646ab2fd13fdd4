"""The examples in the manual run as they are written."""

import inspect
import json
import re
import shlex
import subprocess
from functools import cached_property
from glob import glob
from itertools import groupby

import pytest
from support.files import INSTANCES, ROOT
from support.processes import needs_posix, xdock

import xdock_fast as xd

PAGES = sorted((ROOT / "docs").glob("*.md"))


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def run_command(line):
    """In this process, with its words split and expanded as a shell would."""
    words = shlex.split(line, comments=True)[1:]
    return xdock(*(match for word in words for match in sorted(glob(word)) or [word]))


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page.stem != "benchmarks" and blocks(page, "(?:sh|python)")],
    ids=lambda page: page.stem,
)
@needs_posix
def test_the_examples_run(page, tmp_path, monkeypatch):
    (tmp_path / "instances").symlink_to(INSTANCES)
    monkeypatch.chdir(tmp_path)
    for code in blocks(page, "sh"):
        for is_ours, group in groupby(code.replace("\\\n", "").splitlines(), lambda line: line.startswith("xdock ")):
            lines = list(group)
            runs = map(run_command, lines) if is_ours else [subprocess.run(["bash", "-ec", "\n".join(lines)])]
            for run in runs:
                assert run.returncode == 0, run.stderr
    for code in blocks(page, "python"):
        exec(code, {})


def test_the_example_plan_fits_the_example_instance(tmp_path):
    for name, text in zip(("day.json", "plan.json"), blocks(ROOT / "docs" / "formats.md", "json"), strict=True):
        (tmp_path / name).write_text(text)
    assert xdock("check", "day.json", "plan.json", cwd=tmp_path).stdout.startswith("feasible: cost 0 ")


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_example_notebook_runs():
    notebook = json.loads((ROOT / "examples" / "compare_methods.ipynb").read_text())
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert {line.name for line in names["figure"].data} == set(names["methods"])
    assert names["profile_rows"].loc["swap_with_near", "tried"] > 0


@needs_posix
def test_the_readmes_own_move_runs(tmp_path, monkeypatch):
    (tmp_path / "instances").symlink_to(INSTANCES)
    monkeypatch.chdir(tmp_path)
    (code,) = (block for block in blocks(ROOT / "README.md", "python") if "@moves.move" in block)
    (line,) = (block for block in blocks(ROOT / "README.md", "sh") if "--moves" in block)
    (tmp_path / "my_moves.py").write_text(code)
    assert re.search(r"^swap_with_near +[1-9]", run_command(line.removeprefix("./run ")).stdout, re.MULTILINE)


def test_the_manual_has_every_parameter():
    page = (ROOT / "docs" / "experiments.md").read_text()
    for one in xd.parameters():
        limits = f"{one.default:,} | {one.low:,} to {one.high:,}"
        assert f"| `{one.name}` | {limits} | {', '.join(one.methods)} | {one.meaning} |" in page


def public_members():
    for name in xd.__all__:
        member = getattr(xd, name)
        yield name, member
        if isinstance(member, type):
            for key, value in vars(member).items():
                if not key.startswith("_") and (callable(value) or isinstance(value, property | cached_property)):
                    yield f"{name}.{key}", value


@pytest.mark.parametrize("name, member", list(public_members()), ids=dict(public_members()))
def test_help_shows_every_argument_and_result(name, member):
    text = member.__doc__
    assert text and not text.startswith(f"{name}(")  # a dataclass makes that one up
    if callable(member) and member is not xd.InputError:
        signature = inspect.signature(member)
        arguments = [key for key in signature.parameters if key != "self" and not key.startswith("_")]
        assert [key for key in arguments if not re.search(rf"^ +\**{key}: ", text, re.MULTILINE)] == []
        assert signature.return_annotation is None or "Return" in text
