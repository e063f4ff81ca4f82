"""Brute force, and the random inputs to hold against it."""

from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[3]
KINDS = ["all", "leftmost_longest", "leftmost_first"]

# Each width of `str` and of UTF-8, and lone surrogates, which may also stand side by side.
ALPHABETS = ["ab", "ab\0é", "aбв", "a語言", "aé語😀", "a\ud83d\ude00😀"]


def word(rng, alphabet, least, most):
    return "".join(rng.choices(alphabet, k=rng.randint(least, most)))


def words(rng, alphabet):
    return [word(rng, alphabet, 1, 5) for _ in range(rng.randint(1, 8))]


def matches(patterns, text, kind="all"):
    patterns = list(dict.fromkeys(patterns))
    found = [
        (pattern, start, start + len(pattern))
        for start in range(len(text))
        for pattern in patterns
        if text.startswith(pattern, start)
    ]
    if kind == "all":
        return sorted(found, key=lambda match: (match[2], match[1]))
    if kind == "leftmost_longest":
        found.sort(key=lambda match: (match[1], -match[2]))
    chosen = []
    for match in found:
        if not chosen or match[1] >= chosen[-1][2]:
            chosen.append(match)
    return chosen


def replaced(text, found, replacement):
    pieces, done = [], 0
    for match in found:
        pieces += [text[done : match[1]], replacement(match)]
        done = match[2]
    return text[:0].join([*pieces, text[done:]])
