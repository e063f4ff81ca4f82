"""Runs the Python examples of the README and the manual, each page in an empty folder.

A `pycon` block is a doctest. A `python` block whose first line is a comment with a file name is
run as a program, and the `text` block after it is what it prints.
"""

import doctest
import os
import re
import subprocess
import sys

import oracle
import pmatch
import pytest

PAGES = [oracle.REPOSITORY / "README.md", *sorted(oracle.REPOSITORY.glob("docs/*.md"))]
CONSOLES = {
    page.name: "\n".join(blocks)
    for page in PAGES
    if (
        blocks := re.findall(
            r"^```pycon\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
        )
    )
}
PROGRAM = re.compile(
    r"^```python\n(# (\S+\.py)\n.*?)^```.*?^```text\n(.*?)^```", re.DOTALL | re.MULTILINE
)
PROGRAMS = {
    name: (code, printed)
    for page in PAGES
    for code, name, printed in PROGRAM.findall(page.read_text("utf-8"))
}


def test_the_examples_are_found():
    assert "python.md" in CONSOLES and "cluster.py" in PROGRAMS


@pytest.mark.parametrize("name", [*CONSOLES, "pmatch"])
def test_sessions_print_what_is_shown(tmp_path, monkeypatch, optional, name):
    example = CONSOLES.get(name, pmatch.__doc__)
    for library in re.findall(r"^>>> import (dask|duckdb|pandas|polars)", example, re.MULTILINE):
        optional(library)
    monkeypatch.chdir(tmp_path)
    names = {} if name in CONSOLES else dict(vars(pmatch))
    test = doctest.DocTestParser().get_doctest(example, names, name, name, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed


@pytest.mark.parametrize("name", PROGRAMS)
def test_programs_print_what_is_shown(tmp_path, optional, name):
    code, printed = PROGRAMS[name]
    if "distributed" in code:
        optional("distributed")
    (tmp_path / name).write_text(code, "utf-8")
    environment = {**os.environ, "DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
    command = [sys.executable, name]
    assert subprocess.check_output(command, cwd=tmp_path, env=environment, timeout=120) == (
        printed.encode()
    )
