"""Looks for misuse of memory that does no harm by luck. What it finds is a warning."""

from __future__ import annotations

import os
import re
import shutil
from collections.abc import Callable, Sequence
from pathlib import Path
from xml.etree import ElementTree

from . import compiler, process
from .program import Blocked, Command, Heap, Program
from .shrink import Case
from .trouble import SHOWN_FRAMES, source_line
from .verdict import OK, PARTIAL_CREDIT, Fault, Grade, Verdict, check_all, skipped

SHOWN_FINDINGS = 4

_FLAGS = [
    "--quiet",
    "--xml=yes",
    "--xml-file=valgrind.xml",
    "--leak-check=full",
    # Indirect losses are counted in the direct ones, and would bury them.
    "--show-leak-kinds=definite,possible,reachable",
    # The solution's malloc is ours, and passes the call on.
    "--soname-synonyms=somalloc=nouserintercepts",
    "--read-inline-info=no",
    "--vgdb=no",
]


def check_uninitialised(
    program: Program, cases: Sequence[Case], commands: Callable[[Case], list[Command]]
) -> Verdict:
    """Needs no Valgrind: a run must not change when malloc returns garbage."""

    def judge(case: Case) -> Fault | None:
        plain = program.run(commands(case)).about()
        dirty = program.run(commands(case), Heap.GARBAGE)
        ours, theirs = (run.report() if program.is_list else run.trace() for run in (plain, dirty))
        if not dirty.trouble and ours == theirs and plain.report() == dirty.report():
            return None
        hint = "hint: malloc does not clear memory. Set every field of what it returns."
        titles = ("when malloc returns zeros:", "when malloc returns garbage:")
        return Fault(ours, ours if dirty.trouble else theirs, dirty.trouble, [hint], titles)

    verdict = check_all(cases, judge)
    return verdict._replace(grade=Grade.WARN) if verdict.grade is Grade.FAIL else verdict


def find_valgrind() -> str | None:
    found = shutil.which(os.environ.get("VALGRIND", "valgrind"))
    return found and os.path.abspath(found)


def why_no_valgrind() -> Verdict | None:
    if compiler.sanitizes_addresses():
        return Verdict(Grade.SKIP, None, ["Valgrind cannot run a program with AddressSanitizer"])
    return None if find_valgrind() else Verdict(Grade.SKIP, None, ["Valgrind was not found"])


def check_under_valgrind(
    program: Program, commands: Sequence[Command], uninitialised: Verdict
) -> Verdict:
    """A use of uninitialised memory is left out if the check `uninitialised` has charged it."""
    if reason_not_to := why_no_valgrind():
        return reason_not_to
    try:
        trouble = program.run(commands).trouble
    except Blocked as reason:
        return skipped(str(reason))
    if trouble and trouble.is_endless:
        return skipped(trouble.summary())

    # After a crash too, since the first invalid access is often its cause.
    run = program.run(commands, Heap.VALGRIND, [find_valgrind() or "valgrind", *_FLAGS])
    work = program.library.parent
    log = process.read_output(work / "valgrind.xml")
    if not (work / "report").exists():
        return Verdict(Grade.SKIP, None, ["Valgrind does not work on this machine"])
    errors = [ElementTree.fromstring(xml) for xml in re.findall(rb"(?s)<error>.*?</error>", log)]
    findings: dict[tuple[str, ...], bool] = {}
    seen: set[tuple[object, ...]] = set()
    for error in errors:
        kind = error.findtext("kind", "")
        if uninitialised.grade is Grade.WARN and kind.startswith(("Uninit", "SyscallParam")):
            continue
        is_leak = kind.startswith("Leak")
        # A run that was cut short had no chance to free anything.
        lines = () if is_leak and run.trouble else _finding(error, work.parent / "sources")
        # One bad value draws several complaints about one line.
        if lines and (place := (is_leak, *lines[1:2])) not in seen:
            seen.add(place)
            findings[lines] = is_leak
    if not findings:
        cut_short = run.trouble or trouble
        return skipped(cut_short.summary()) if cut_short else OK
    details = [line for lines in list(findings)[:SHOWN_FINDINGS] for line in lines]
    if len(findings) > SHOWN_FINDINGS:
        details.append(f"and {len(findings) - SHOWN_FINDINGS} more")
    return Verdict(Grade.WARN, PARTIAL_CREDIT if all(findings.values()) else 0, details)


def _finding(error: ElementTree.Element, sources: Path) -> tuple[str, ...]:
    """In the student's lines alone. Nothing, if it is not about the student's code."""
    lines: list[str] = []
    stacks: list[list[str]] = []
    for part in error:
        if part.tag in ("what", "xwhat", "auxwhat"):
            text = part.findtext("text") or part.text or ""
            lines.append(re.sub(r" in loss record.*| 0x[0-9a-f]+", "", text))
        elif part.tag == "stack":
            places = (_place(frame, sources) for frame in part)
            stacks.append(list(dict.fromkeys(filter(None, places)))[: SHOWN_FRAMES - 1])
            lines += [f"  {'by' if i else 'at'} {place}" for i, place in enumerate(stacks[-1])]
    kind = error.findtext("kind", "")
    # The driver only guesses at what is its to free.
    if kind == "InvalidFree" or kind.startswith("Leak"):
        return tuple(lines) if stacks[0] else ()
    if not stacks[0]:
        lines[0] += ", when the checker read what your code left behind"
    return tuple(lines)


def _place(frame: ElementTree.Element, sources: Path) -> str | None:
    if not frame.findtext("dir", "").endswith("sources"):
        return None
    name, line, function = (frame.findtext(tag, "0") for tag in ("file", "line", "fn"))
    return source_line(sources, name, int(line), function)
