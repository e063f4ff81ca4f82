"""Makes each kind of call once, while the package is being imported.

PyO3 looks up names and classes at their first use, and gives up the GIL while it holds the lock for
that. A child that another thread forked at that moment would wait for the lock for good.
"""

from contextlib import suppress

from ._native import Matcher


def call_everything() -> None:
    words = Matcher({"é": "e"}, "all", 1, normalize=0, joiners="", equate=["ab"], edits=0)
    list(words.find_iter("é"))
    words.match_at("é")
    words.stream().feed("é")
    words.replace("é", lambda match: match[0])
    words.over(["é", None]).find_all()
    Matcher.from_bytes(bytearray(words.to_bytes()), str)
    Matcher(iter([b"a"]), values=[1]).find_all_many(iter([memoryview(bytes(2000))]))
    with suppress(TypeError):
        words.find(None)  # type: ignore[arg-type]
