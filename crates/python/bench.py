"""Races the Python package against its peers, and prints the tables in Markdown.

Every entrant lists every overlapping match, and the answers must agree. Each timing gets new
strings, since a `str` keeps its UTF-8 form once an extension has asked for it. It includes a
collection of both young generations, so that no entrant can leave that for later.

The race on columns is against polars' own calls, on the lines of a text, with the build counted.
"""

from __future__ import annotations

import argparse
import gc
import importlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter, process_time
from typing import Any, NamedTuple

from pmatch import Matcher

WORKLOADS = [
    *["words-50", "words-5k", "phrases", "dictionary"],
    *["russian-5k", "chinese-10k", "chinese"],
    *["addresses", "hashes"],
]
REPLACED = ["words-50", "words-5k", "russian-5k"]
COLUMNS = ["words-50", "words-5k", "chinese-10k", "addresses", "phrases"]
DATA = Path(__file__).resolve().parents[2] / "build/workloads/seed-1"
TEXT_BYTES = 2 << 20
COLUMN_BYTES = 16 << 20
# With more letters in its patterns, ahocorasick_rs takes gigabytes for a DFA.
MOST_FOR_DFA = 2 << 20

Search = Callable[[str], Sequence[Any]]


class Timing(NamedTuple):
    rounds: int
    clock: Callable[[], float]


class Entrant(NamedTuple):
    name: str
    search: Search
    end_of: Callable[[Any], int]


def load(folder: Path, size: int = TEXT_BYTES) -> tuple[list[str], bytes]:
    patterns = dict.fromkeys((folder / "patterns").read_bytes().decode().split("\n"))
    text = (folder / "text").read_bytes()[:size].decode(errors="ignore")
    return [pattern for pattern in patterns if pattern], text.encode()


def peers(patterns: list[str]) -> list[Entrant]:
    automaton = importlib.import_module("ahocorasick").Automaton()
    for index, pattern in enumerate(patterns):
        automaton.add_word(pattern, index)
    automaton.make_automaton()
    charwise = importlib.import_module("daachorse").CharwiseDoubleArrayAhoCorasick(patterns)
    rust = importlib.import_module("ahocorasick_rs")

    def in_rust(name: str, implementation: object) -> Entrant:
        find = rust.AhoCorasick(patterns, implementation=implementation).find_matches_as_indexes
        return Entrant(name, lambda text: find(text, True), lambda m: m[2])

    fits_dfa = sum(map(len, patterns)) <= MOST_FOR_DFA
    return [
        Entrant("pyahocorasick", lambda text: list(automaton.iter(text)), lambda m: m[0] + 1),
        Entrant("daachorse", charwise.find_overlapping, lambda m: m[1]),
        in_rust("ahocorasick_rs", None),
        *([in_rust("ahocorasick_rs, DFA", rust.Implementation.DFA)] if fits_dfa else []),
    ]


def best_times(
    jobs: Sequence[Callable[[Any], object]], fresh: Callable[[], object], timing: Timing
) -> list[float]:
    best = [float("inf")] * len(jobs)
    for _ in range(timing.rounds):
        for index, job in enumerate(jobs):
            given = fresh()
            gc.collect()
            start = timing.clock()
            result = job(given)
            gc.collect(1)
            best[index] = min(best[index], timing.clock() - start)
            del given, result
    return best


def loop(search: Search) -> Callable[[list[str]], object]:
    return lambda lines: [search(line) for line in lines]


def race(folder: Path, timing: Timing) -> tuple[list[str], list[float]]:
    """A row of the table, and our three ratios to the best peer."""
    patterns, text = load(folder)
    matcher, others = Matcher(patterns), peers(patterns)
    ends = [end for _, _, end in matcher.find_all(text.decode())]
    for peer in others:
        if list(map(peer.end_of, peer.search(text.decode()))) != ends:
            raise SystemExit(f"{folder.name}: pmatch and {peer.name} disagree")
    cells = [folder.name, f"{len(ends):,}"]
    del ends

    def lines() -> list[str]:
        return text.decode().split("\n")

    if matcher.find_all_many(lines()) != loop(matcher.find_all)(lines()):
        raise SystemExit(f"{folder.name}: the batch and the loop disagree")
    searches = [matcher.find_all, *(peer.search for peer in others)]
    whole, *peers_whole = best_times(searches, text.decode, timing)
    jobs = [matcher.find_all_many, *map(loop, searches)]
    batch, by_line, *peers_by_line = best_times(jobs, lines, timing)
    ratios = []
    for ours, theirs in [(whole, peers_whole), (by_line, peers_by_line), (batch, peers_by_line)]:
        ratios.append(min(theirs) / ours)
        best = others[theirs.index(min(theirs))].name
        cells += [f"{len(text) / ours / 1e6:,.0f}", f"{ratios[-1]:.1f}× {best}"]
    return cells, ratios


def replacement(folder: Path, timing: Timing) -> list[str]:
    patterns, text = load(folder)
    mapping = {pattern: pattern.upper() for pattern in patterns}
    matcher = Matcher(mapping, "leftmost_longest", whole_words=True)
    flashtext = importlib.import_module("flashtext").KeywordProcessor(case_sensitive=True)
    for pattern, upper in mapping.items():
        flashtext.add_keyword(pattern, upper)
    # Left alone, flashtext takes only ASCII for the letters of a word.
    flashtext.set_non_word_boundaries({c for c in set(text.decode()) if c.isalnum() or c == "_"})
    jobs = [matcher.replace, flashtext.replace_keywords]
    ours, theirs = best_times(jobs, text.decode, timing)
    is_same = jobs[0](text.decode()) == jobs[1](text.decode())
    speeds = [f"{len(text) / time / 1e6:,.1f}" for time in (ours, theirs)]
    return [folder.name, *speeds, f"{theirs / ours:.0f}×", "yes" if is_same else "no"]


def column_race(folder: Path, timing: Timing) -> Iterator[tuple[list[str], list[float]]]:
    """For each call, a row of the table, and our ratios to polars on all cores and on one."""
    patterns, text = load(folder, COLUMN_BYTES)
    column = importlib.import_module("polars").Series(text.decode().split("\n"))
    uppers = [pattern.upper() for pattern in patterns]

    def over(rows: Any, threads: int | None, values: list[str] | None = None) -> Any:
        return Matcher(patterns, "leftmost_first", values=values).over(rows, threads=threads)

    calls: dict[str, tuple[Callable[..., Any], Callable[[Any], Any]]] = {
        "filter": (
            lambda rows, threads: rows.filter(
                Matcher(patterns).over(rows, threads=threads).is_match()
            ),
            lambda rows: rows.filter(rows.str.contains_any(patterns)),
        ),
        "extract": (
            lambda rows, threads: over(rows, threads).extract(),
            lambda rows: rows.str.extract_many(patterns, leftmost=True),
        ),
        "replace": (
            lambda rows, threads: over(rows, threads, uppers).replace(),
            lambda rows: rows.str.replace_many(patterns, uppers, leftmost=True),
        ),
    }
    for call, (ours, theirs) in calls.items():
        jobs = [theirs]
        jobs += [partial(ours, threads=threads) for threads in [None, 1]]
        if not all(job(column).equals(theirs(column)) for job in jobs[1:]):
            raise SystemExit(f"{folder.name}: pmatch and polars disagree on {call}")
        times = best_times(jobs, lambda: column, timing)
        ratios = [times[0] / time for time in times[1:]]
        speeds = [f"{len(text) / time / 1e6:,.0f}" for time in times]
        yield [folder.name, call, *speeds, *(f"{ratio:.1f}×" for ratio in ratios)], ratios


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def print_head(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row("---", *["---:"] * (len(titles) - 1))


def print_summary(title: str, names: list[str], rows: list[list[float]]) -> None:
    print_head(title, "Geometric mean", "Worst")
    for name, ratios in zip(names, zip(*rows)):
        print_row(name, f"{geometric_mean(ratios):.1f}×", f"{min(ratios):.1f}×")


def print_searches(folders: list[Path], timing: Timing) -> None:
    calls = ["Whole text", "By line", "Batch"]
    print_head("Workload", "Matches", *(t for c in calls for t in [f"{c}, MB/s", "To best peer"]))
    rows = []
    for folder in folders:
        cells, ratios = race(folder, timing)
        print_row(*cells)
        rows.append(ratios)
    print_summary("Against the best peer", calls, rows)


def print_replacements(folders: list[Path], timing: Timing) -> None:
    print_head("Replacing whole words", "pmatch, MB/s", "flashtext, MB/s", "Ratio", "Same result")
    for folder in (folder for folder in folders if folder.name in REPLACED):
        print_row(*replacement(folder, timing))


def print_columns(folders: list[Path], timing: Timing) -> None:
    ours = ["All cores", "One thread"]
    speeds = [f"{name}, MB/s" for name in ["polars", *ours]]
    print_head("Column", "Call", *speeds, *(f"{name} ÷ polars" for name in ours))
    rows = []
    for folder in (folder for folder in folders if folder.name in COLUMNS):
        for cells, ratios in column_race(folder, timing):
            print_row(*cells)
            rows.append(ratios)
    print_summary("Against polars", ours, rows)


SECTIONS = {"search": print_searches, "replace": print_replacements, "columns": print_columns}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default=DATA, help="the folder of workloads")
    parser.add_argument("--only", help="run these workloads alone, separated by commas")
    parser.add_argument("--section", choices=SECTIONS, help="print this table alone")
    parser.add_argument("--rounds", type=int, default=5, help="take the best of this many timings")
    parser.add_argument(
        "--cpu-time", action="store_true", help="add up the threads' time, for a busy machine"
    )
    options = parser.parse_args()
    names = options.only.split(",") if options.only else WORKLOADS
    if missing := [name for name in names if not (options.data / name).is_dir()]:
        parser.error(f"{options.data} lacks {', '.join(missing)}: `make bench` writes them")
    timing = Timing(options.rounds, process_time if options.cpu_time else perf_counter)
    for section in [options.section] if options.section else SECTIONS:
        SECTIONS[section]([options.data / name for name in names], timing)


if __name__ == "__main__":
    main()
