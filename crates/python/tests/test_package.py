"""The command, the stubs, the documentation and the notebook."""

import inspect
import re
import subprocess
import sys

import nbclient
import nbformat
import pytest
from conftest import BIKES, ROOT, command

import famopt
from famopt._command import installed_program

# What Python says in another way: by the value it returns, by a method or by another function.
NO_KEYWORDS = {
    "check": {"gap"},
    "generate": {"all", "out", "results"},
    "propose": {"force"},
}


@pytest.mark.parametrize(
    "name", ["solve", "explain", "check", "propose", "sweep", "run", "compare", "generate"]
)
def test_each_flag_is_a_keyword_with_its_default(name):
    parameters = inspect.signature(getattr(famopt, name)).parameters
    flags = re.findall(
        r"^ +(?:-\w, )?--([\w-]+)(.*(?:\n {10}[^-].*)*)", command(name, "-h").stdout, re.MULTILINE
    )
    assert flags
    for flag, about in flags:
        keyword = {"option": "options"}.get(flag, flag.replace("-", "_"))
        if keyword not in {"help", "json", *NO_KEYWORDS.get(name, ())}:
            default = parameters[keyword].default
            stated = re.search(r"\[default: ([\w.]+)\]", about)
            if stated and default is not None:
                assert str(default) == stated[1], keyword


@pytest.mark.parametrize(
    ("flags", "code"),
    [
        ("--strategy=st2 --max-time=4", 0),
        ("--strategy=st2 --max-time=4 --solver=microlp", 0),
        ("--strategy=st2", 2),
        ("--strategy=st2 --max-time=4 --without-site=Oslo", 2),
        ("--strategy=basic --max-time=3", 3),
    ],
)
def test_the_installed_command_has_the_exit_codes(flags, code):
    words = [installed_program(), "solve", BIKES, *flags.split()]
    ended = subprocess.run(words, capture_output=True, text=True, check=False)
    assert ended.returncode == code
    assert "Traceback" not in ended.stderr


def test_the_version_is_the_same_everywhere():
    assert command("--version").stdout == f"famopt {famopt.__version__}\n"
    for name in ["Cargo.toml", "pyproject.toml", "CITATION.cff"]:
        stated = re.search(r'^version\W+([\d.]+)"?$', (ROOT / name).read_text(), re.MULTILINE)
        assert stated[1] == famopt.__version__, name


def test_the_stubs_match_the_module():
    words = [sys.executable, "-m", "mypy.stubtest", "famopt._native"]
    ended = subprocess.run(words, capture_output=True, text=True, check=False)
    assert ended.returncode == 0, ended.stdout


def test_the_examples_of_the_manual_run(tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    for page in ["README.md", "docs/python.md"]:
        blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
        assert blocks
        ended = subprocess.run(
            [sys.executable, "-Werror::UserWarning", "-c", "".join(blocks)],
            capture_output=True,
            text=True,
            check=False,
        )
        assert ended.returncode == 0, ended.stderr


def test_the_notebook_runs():
    notebook = nbformat.read(ROOT / "examples/tour.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=ROOT / "examples")
    for cell in notebook.cells:
        assert [output.output_type for output in cell.get("outputs", [])] in (
            [],
            ["execute_result"],
        )
    assert "<table" in notebook.cells[-2].outputs[0].data["text/html"]
