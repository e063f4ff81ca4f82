"""The command line: `pmatch-check`, or `python3 -m checker` in a checkout."""

from __future__ import annotations

import argparse
import io
import json
import signal
import sys
import tempfile
from pathlib import Path

from . import build, grading, marking, memory, report, roster, submission, weights, workers
from .archives import Unreadable
from .c_source import HEADERS
from .display import printable
from .grading import Setup
from .sandbox import isolation
from .sandbox.isolation import Isolation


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
    add("--weights", type=_path, metavar="FILE", help="what each check is worth")
    add("--print-weights", action="store_true", help="print the weights, as a file to edit")
    add("--official-headers", action="store_true", help="ignore the submitted headers")
    add("--headers", type=_path, metavar="DIR", help="the same, with your course's two headers")
    add("--gradescope", type=_path, metavar="FILE", help="also write Gradescope's results.json")
    add("--jobs", type=int, metavar="N", help="submissions to mark at once (default: all cores)")
    add("--name-encoding", metavar="NAME", help="of file names that are not UTF-8, such as cp1251")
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
    if arguments.gradescope and not arguments.path:
        parser.error("--gradescope is for one submission")
    if arguments.jobs is not None and arguments.jobs < 1:
        parser.error("--jobs must be 1 or more")
    try:
        b"a".decode(arguments.name_encoding or "ascii", "replace")
    except LookupError:
        parser.error(f"no encoding is named {arguments.name_encoding}")
    return arguments


def _isolation(arguments: argparse.Namespace, setup: Setup) -> Isolation | None:
    if arguments.isolation == "off":
        return None
    private = [path for path in vars(arguments).values() if isinstance(path, Path)]
    try:
        return isolation.prepare(setup.driver_folder, private)
    except isolation.Unavailable as reason:
        if arguments.isolation == "required":
            raise
        note = f"note: the code runs with your rights, as there is no isolation: {reason}"
        print(printable(note), file=sys.stderr)
        return None


def _check_one(arguments: argparse.Namespace, setup: Setup, worth: dict[str, float]) -> int:
    try:
        found = submission.load(arguments.path, arguments.name_encoding)
    except Unreadable as reason:
        outcome, lacks = grading.unreadable(str(reason)), str(reason)
    else:
        outcome, lacks = grading.grade(found, setup), "; ".join(found.lacks.values())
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
    students = roster.read(arguments.download, arguments.out, arguments.name_encoding)
    if not memory.find_valgrind():
        print("note: without Valgrind, the marks leave out its two checks", file=sys.stderr)
    at_once = arguments.jobs or workers.cores()
    all_marked = marking.mark_class(
        students, arguments.out, setup, sandbox, worth, at_once, arguments.name_encoding
    )
    return 0 if all_marked else 1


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
    except weights.WeightsError as error:
        message = str(error)
    except isolation.Unavailable as reason:
        message = f"there is no isolation: {reason}"
    except build.BuildError as error:
        message = f"the C compiler does not work (CC names another): {str(error).strip()}"
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    print(printable(f"pmatch-check: {message}"), file=sys.stderr)
    return 2


if __name__ == "__main__":
    sys.exit(main())
