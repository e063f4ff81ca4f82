"""Turns verdicts into a mark, a report for the student, and Gradescope's results."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from .checks import CHECKS, DEDUCTIONS
from .display import printable
from .grading import Outcome
from .priority import first_to_fix
from .verdict import Grade, Verdict


class Points(NamedTuple):
    earned: float
    most: float


def points(outcome: Outcome, weights: dict[str, float]) -> dict[str, Points]:
    """Of the checks that apply and that this machine can run. The most add up to 100.

    A deduction earns 0 or less, of at most 0, and takes no more than is left.
    """
    credits = {name: v.credit for name, v in outcome.verdicts.items() if v.credit is not None}
    total = sum(weights[name] for name in credits if name not in DEDUCTIONS) or 1
    most: dict[str, float] = dict.fromkeys(credits, 0)
    losses = {}
    so_far = given = 0.0
    for name, credit in credits.items():
        if name in DEDUCTIONS:
            losses[name] = weights[name] * (1 - credit)
            continue
        # The running sum is what is rounded, so that no hundredth gets lost.
        so_far += 100 * weights[name] / total
        most[name], given = round(round(so_far, 2) - given, 2), round(so_far, 2)
        losses[name] = most[name] - round(most[name] * credit, 2)
    found = {}
    left = given
    for name, loss in losses.items():
        charged = losses.get(outcome.verdicts[name].charged_with, 0)
        loss = round(min(left, max(0, loss - charged)), 2)
        left = max(0, left - loss)
        found[name] = Points(round(most[name] - loss, 2), most[name])
    return found


def mark(outcome: Outcome, weights: dict[str, float]) -> float:
    return abs(round(sum(earned for earned, _ in points(outcome, weights).values()), 2))


def as_text(name: str, outcome: Outcome, weights: dict[str, float]) -> str:
    scores = points(outcome, weights)
    lines = [f"{name}: {outcome.summary}", *_opening(outcome, scores), *_preamble(outcome)]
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
            details.insert(0, _score([scores[check]]) + _charged(check, verdict, scores))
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
    opening = _opening(outcome, points(outcome, weights))
    return {
        "score": mark(outcome, weights),
        "output": _joined([outcome.summary, *opening, *_preamble(outcome), *_advice(outcome)]),
        "output_format": "text",
        "test_output_format": "text",
        "tests": tests,
    }


def _score(some: list[Points]) -> str:
    earned, most = map(sum, zip(*some))
    if not most:
        return f"{_amount(abs(earned))} off"
    return f"{earned:g} of {most:g} points" + f" for these {len(some)}" * (len(some) > 1)


def _amount(number: float) -> str:
    return f"{number:g} point" + "s" * (number != 1)


def _charged(check: str, verdict: Verdict, scores: dict[str, Points]) -> str:
    earned, most = scores.get(verdict.charged_with, (0, 0))
    if earned == most:
        return ""
    is_free = scores[check].earned == scores[check].most
    how = ", since this fault is" if is_free else "; the rest of this fault is"
    return f'{how} charged under "{CHECKS[verdict.charged_with].title}"'


def _opening(outcome: Outcome, scores: dict[str, Points]) -> list[str]:
    """The fault to fix first, with the first lines that say where it is."""
    losses = {name: most - earned for name, (earned, most) in scores.items()}
    first = first_to_fix(outcome.verdicts, losses) if outcome.files else None
    if first is None:
        return []
    verdict = outcome.verdicts[first.check]
    cost = _amount(round(first.cost, None if first.cost >= 1 else 1))
    others = f", with {first.followers} more of the checks" * bool(first.followers)
    details = [line.strip() for line in verdict.details if not line.startswith("right on")]
    errors = [line for line in details if "error: " in line]
    lines = [*(errors or details)[:1], verdict.trouble]
    lines += [line for line in details if line.startswith("at ")][:1]
    heading = f'fix first: "{CHECKS[first.check].title}", which costs about {cost}{others}'
    return [heading, *(f"  {line}" for line in lines if line)]


def _preamble(outcome: Outcome) -> list[str]:
    return [*outcome.files, *(f"note: {note}" for note in outcome.notes)]


def _advice(outcome: Outcome) -> list[str]:
    lines = [line for title, verdict in outcome.advice.items() for line in _entry(title, verdict)]
    return ["What follows goes beyond the exercise, and costs no points.", *lines] if lines else []


def _entry(title: str, verdict: Verdict) -> list[str]:
    return [f"{verdict.grade.value:<7}{title}", *(" " * 9 + line for line in verdict.details)]


def _joined(lines: list[str]) -> str:
    return "".join(f"{printable(line)}\n" for line in lines)
