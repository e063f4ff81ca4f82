"""Finds the fault to fix first: the one that costs most, with all that follows from it."""

from __future__ import annotations

from typing import NamedTuple

from .checks import LIST_CHECKS
from .verdict import Grade, Verdict

_SEARCH = ("states", "failure_links", "matches")
# The checks whose failure is likely to make this one fail too, the earliest first.
_FOLLOWS = {
    "depths": ("states",),
    "failure_links": ("states",),
    "matches": ("states", "failure_links"),
    "match_positions": ("depths", "matches"),
    "match_states": _SEARCH,
    "lengths": ("matches",),
    "bytes": ("matches",),
    "large": ("matches",),
    "trace_build": ("states", "failure_links"),
    "trace_search": (*_SEARCH, "match_positions", "match_states"),
    "trace_example": ("trace_build", "trace_search", "trace_wording"),
}
# Each of these explains the check that it is charged with, and not the other way round.
_EXPLAINING = ("follows_links", "init_fields")


class Priority(NamedTuple):
    """`cost` is in points, and includes that of the `followers`."""

    check: str
    cost: float
    followers: int


def first_to_fix(verdicts: dict[str, Verdict], losses: dict[str, float]) -> Priority | None:
    faulty = {name: v for name, v in verdicts.items() if v.grade in (Grade.FAIL, Grade.WARN)}
    groups: dict[str, list[float]] = {name: [] for name in faulty}
    for name, verdict in verdicts.items():
        if name in faulty or verdict.grade is Grade.SKIP and losses.get(name):
            root, seen = name, {name}
            while (cause := _cause(root, verdicts[root], faulty)) and cause not in seen:
                root = cause
                seen.add(root)
            groups.setdefault(root, []).append(losses.get(name, 0))
    found = [Priority(name, sum(some), len(some) - 1) for name, some in groups.items() if some]
    # What fails the solution comes before what only warns.
    return max(found, key=lambda p: (verdicts[p.check].grade is Grade.FAIL, p.cost), default=None)


def _cause(name: str, verdict: Verdict, faulty: dict[str, Verdict]) -> str | None:
    module = [other for other in faulty if (other in LIST_CHECKS) == (name in LIST_CHECKS)]
    said = verdict.trouble or " ".join(verdict.details)
    if "not defined" in said or "does not build" in said:
        builds = [other for other in faulty if other.endswith("_builds")]
        return next((other for other in builds if other in module), next(iter(builds), None))
    is_skip = verdict.grade is Grade.SKIP
    earlier = module if is_skip else module[: module.index(name)]
    causes = [other for other in earlier if faulty[other].trouble and faulty[other].trouble in said]
    causes += [o for o in _EXPLAINING if o in faulty and faulty[o].charged_with == name]
    charged_with = "" if name in _EXPLAINING else verdict.charged_with
    causes += [other for other in (charged_with, *_FOLLOWS.get(name, ())) if other in faulty]
    if is_skip:
        causes += sorted(module, key=lambda other: other not in (*_SEARCH, "trace_build"))
    return next(iter(causes), None)
