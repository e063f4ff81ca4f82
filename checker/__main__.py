"""The command line: `pmatch-check`, or `python3 -m checker` in a checkout."""

from __future__ import annotations

import argparse
import io
import json
import signal
import sys
import tempfile
from pathlib import Path

from . import (
    build,
    grading,
    marking,
    memory,
    official,
    report,
    roster,
    submission,
    weights,
    workers,
)
from .archives import Unreadable
from .c_source import HEADERS
from .compiler import BuildError
from .display import listed, printable
from .grading import Setup
from .sandbox import isolation
from .sandbox.isolation import Isolation
from .term import overrides, overview, worksheet
from .term.cache import Cache
from .term.folder import Folder
from .term.publish import publish
from .term.tables import TableError


def _path(text: str) -> Path:
    if not text:
        raise argparse.ArgumentTypeError("name a folder or an archive: make check-student SRC=path")
    return Path(text).expanduser()


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="pmatch-check",
        usage="%(prog)s [OPTIONS] PATH\n       %(prog)s [OPTIONS] --class DOWNLOAD --out DIR",
        description="Checks a solution to the pattern matching exercise, or marks a whole class.",
        epilog="Exit status: 0 if the solution passes or the class is marked, 1 if not, "
        "2 if the input cannot be read.",
    )
    add = parser.add_argument
    add("path", nargs="?", type=_path, metavar="PATH", help="a solution's folder or archive")
    add("--class", dest="download", type=_path, help="a zip or a folder with all submissions")
    add("--out", type=_path, metavar="DIR", help="where a class's marks and reports go")
    add("--worksheet", type=_path, metavar="FILE", help="Moodle's grading worksheet, to fill in")
    add("--weights", type=_path, metavar="FILE", help="what each check is worth")
    add("--print-weights", action="store_true", help="print the weights, as a file to edit")
    add("--official-headers", action="store_true", help="ignore the submitted headers")
    add("--headers", type=_path, metavar="DIR", help="the same, with your course's two headers")
    add("--gradescope", type=_path, metavar="FILE", help="also write Gradescope's results.json")
    add("--jobs", type=int, metavar="N", help="submissions to mark at once (default: all cores)")
    add("--name-encoding", metavar="NAME", help="of names that are not UTF-8, such as cp1251")
    add(
        "--isolation",
        choices=("auto", "required", "off"),
        default="auto",
        help="whether the students' code runs in a sandbox (default: where the system allows)",
    )
    arguments = parser.parse_args()
    if sum(map(bool, (arguments.path, arguments.download, arguments.print_weights))) != 1:
        parser.error("give one of PATH, --class DOWNLOAD and --print-weights")
    if bool(arguments.download) != bool(arguments.out):
        parser.error("--class and --out go together")
    if arguments.worksheet and not arguments.download:
        parser.error("--worksheet is for a class")
    if arguments.gradescope and not arguments.path:
        parser.error("--gradescope is for one submission")
    if arguments.jobs is not None and arguments.jobs < 1:
        parser.error("--jobs must be 1 or more")
    try:
        b"a".decode(arguments.name_encoding or "ascii", "replace")
    except LookupError:
        parser.error(f"no encoding is named {arguments.name_encoding}")
    return arguments


def _note(text: str) -> None:
    print(printable(f"note: {text}"), file=sys.stderr)


def _isolation(arguments: argparse.Namespace, setup: Setup) -> Isolation | None:
    if arguments.isolation == "off":
        return None
    private = [path for path in vars(arguments).values() if isinstance(path, Path)]
    try:
        return isolation.prepare(setup.driver_folder, private)
    except isolation.Unavailable as reason:
        if arguments.isolation == "required":
            raise
        _note(f"the code runs with your rights, as there is no isolation: {reason}")
        return None


def _check_one(arguments: argparse.Namespace, setup: Setup, worth: dict[str, float]) -> int:
    try:
        found = submission.load(arguments.path, arguments.name_encoding)
    except Unreadable as reason:
        outcome, lacks = grading.unreadable(str(reason)), str(reason)
    else:
        outcome, lacks = grading.grade(found, setup), "; ".join(found.lacks.values())
        # The set-up may be to blame for a solution that cannot even make a state.
        if not lacks and not outcome.verdicts["states"].credit and official.has_solution():
            grading.prove(setup)
    if arguments.gradescope:
        results = json.dumps(report.for_gradescope(outcome, worth), indent=2)
        arguments.gradescope.parent.mkdir(parents=True, exist_ok=True)
        arguments.gradescope.write_text(f"{results}\n", encoding="ascii")
    if outcome.files:
        print(report.as_text(str(arguments.path), outcome, worth), end="", flush=True)
    if lacks:
        raise Unreadable(lacks)
    return 0 if outcome.passed else 1


def _check_class(
    arguments: argparse.Namespace, setup: Setup, sandbox: Isolation | None, worth: dict[str, float]
) -> int:
    out, code_page = arguments.out, arguments.name_encoding
    # All input is read first, so that a mistake in it is told before the marking and not after.
    found = roster.read(arguments.download, out, code_page)
    sheet = arguments.worksheet and worksheet.read(arguments.worksheet, found.students, code_page)
    changes, notes = overrides.read(out / overrides.FILE, found.students, code_page)
    with isolation.inside(sandbox):
        grading.prove(setup)
    if memory.why_no_valgrind():
        notes.append("without Valgrind, the marks leave out its two checks")
    if found.strays:
        notes.append(f"left out, as no student's: {listed(found.strays)}")
    if guesses := listed(sorted(found.guessed_code_pages)):
        notes.append(
            f"names that are not UTF-8 were read as {guesses}; --name-encoding says otherwise"
        )
    for note in notes:
        _note(note)

    folder = Folder(out)
    cache = Cache(folder.outcomes, setup, is_isolated=sandbox is not None)
    conditions = marking.Conditions(setup, sandbox, cache, worth, code_page)
    records = marking.mark_class(found, changes, conditions, arguments.jobs or workers.cores())
    for note in publish(records, sheet, folder, notes):
        _note(note)
    print(printable(f"{out / 'marks.csv'}: {overview.summary(records)}"))
    return 0 if all(record.mark is not None for record in records) else 1


def _run(arguments: argparse.Namespace) -> int:
    worth = weights.read(arguments.weights) if arguments.weights else weights.DEFAULTS
    if arguments.print_weights:
        print(weights.as_file(worth), end="", flush=True)
        return 0
    headers: dict[str, bytes] | None = {} if arguments.official_headers else None
    if arguments.headers:
        headers = {name: (arguments.headers / name).read_bytes() for name in HEADERS}
    with tempfile.TemporaryDirectory(prefix="pmatch-check-") as scratch:
        setup = Setup(Path(scratch).resolve(), headers)
        build.build_driver(setup.driver_folder)
        sandbox = _isolation(arguments, setup)
        if arguments.download:
            return _check_class(arguments, setup, sandbox, worth)
        with isolation.inside(sandbox):
            return _check_one(arguments, setup, worth)


def main() -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = _arguments()
    # As an exception, so that no student's program is left running.
    for stop in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(stop) == signal.SIG_DFL:
            signal.signal(stop, lambda number, _: sys.exit(128 + number))
    try:
        return _run(arguments)
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except Unreadable as reason:
        message = f"{arguments.path or arguments.download}: {reason}"
    except (weights.WeightsError, TableError) as error:
        message = str(error)
    except grading.SetupError as error:
        message = f"nothing was marked, since the reference solution does not get 100: {error}"
    except isolation.Unavailable as reason:
        message = f"there is no isolation: {reason}"
    except BuildError as error:
        message = f"the C compiler does not work (CC names another): {str(error).strip()}"
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    print(printable(f"pmatch-check: {message}"), file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main())
