"""Turns verdicts into a mark, a report for the student, and Gradescope's results."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from .checks import CHECKS
from .display import printable
from .grading import Outcome
from .verdict import Grade, Verdict


class Points(NamedTuple):
    earned: float
    most: float


def points(outcome: Outcome, weights: dict[str, float]) -> dict[str, Points]:
    """Of the checks that apply and that this machine can run. The most add up to 100."""
    credits = {name: v.credit for name, v in outcome.verdicts.items() if v.credit is not None}
    total = sum(weights[name] for name in credits) or 1
    found = {}
    so_far = given = 0.0
    for name, credit in credits.items():
        # The running sum is what is rounded, so that no hundredth gets lost.
        so_far += 100 * weights[name] / total
        most, given = round(round(so_far, 2) - given, 2), round(so_far, 2)
        found[name] = Points(round(most * credit, 2), most)
    return found


def mark(outcome: Outcome, weights: dict[str, float]) -> float:
    return round(sum(earned for earned, _ in points(outcome, weights).values()), 2)


def as_text(name: str, outcome: Outcome, weights: dict[str, float]) -> str:
    lines = [f"{name}: {outcome.summary}", *_preamble(outcome)]
    scores = points(outcome, weights)
    checks = list(outcome.verdicts.items()) if outcome.files else []
    shown: dict[tuple[str, ...], str] = {}
    skips: list[Points] = []
    for index, (check, verdict) in enumerate(checks):
        title, details = CHECKS[check].title, list(verdict.details)
        if verdict.grade is Grade.SKIP:
            skips += [scores[check]] if check in scores else []
            # One reason serves a run of skipped checks.
            if any(later == verdict for _, later in checks[index + 1 : index + 2]):
                details = []
            elif skips:
                details.insert(0, _score(skips))
                skips = []
        elif verdict.grade is not Grade.OK:
            evidence = tuple(line for line in details if not line.startswith("right on"))
            if shown.setdefault(evidence, title) != title:
                details = [f'as under "{shown[evidence]}"']
            details.insert(0, _score([scores[check]]))
        lines += _entry(title, verdict._replace(details=details))
    lines += _advice(outcome)
    grades = Counter(verdict.grade for _, verdict in (*checks, *outcome.advice.items()))
    counts = ", ".join(f"{grades[grade]} {grade.value}" for grade in Grade if grades[grade])
    lines.append(f"mark: {mark(outcome, weights):g} of 100")
    lines.append(f"{'PASSED' if outcome.passed else 'FAILED'}: {counts or outcome.summary}")
    return _joined(lines)


def for_gradescope(outcome: Outcome, weights: dict[str, float]) -> dict[str, object]:
    tests = [
        {
            "name": CHECKS[name].title,
            "score": earned,
            "max_score": most,
            "status": "passed" if outcome.verdicts[name].grade is Grade.OK else "failed",
            "output": _joined(list(outcome.verdicts[name].details)),
        }
        for name, (earned, most) in points(outcome, weights).items()
    ]
    return {
        "score": mark(outcome, weights),
        "output": _joined([outcome.summary, *_preamble(outcome), *_advice(outcome)]),
        "output_format": "text",
        "test_output_format": "text",
        "tests": tests,
    }


def _score(some: list[Points]) -> str:
    earned, most = map(sum, zip(*some))
    return f"{earned:g} of {most:g} points" + f" for these {len(some)}" * (len(some) > 1)


def _preamble(outcome: Outcome) -> list[str]:
    return [*outcome.files, *(f"note: {note}" for note in outcome.notes)]


def _advice(outcome: Outcome) -> list[str]:
    lines = [line for title, verdict in outcome.advice.items() for line in _entry(title, verdict)]
    return ["What follows goes beyond the exercise, and costs no points.", *lines] if lines else []


def _entry(title: str, verdict: Verdict) -> list[str]:
    return [f"{verdict.grade.value:<7}{title}", *(" " * 9 + line for line in verdict.details)]


def _joined(lines: list[str]) -> str:
    return "".join(f"{printable(line)}\n" for line in lines)
