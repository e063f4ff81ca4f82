"""What the stubs tell a user's type checker. mypy reads this file, and nothing runs it."""

import mmap
from collections import Counter
from typing import Optional

import polars
from pmatch import Matcher
from typing_extensions import assert_type

words, codes = Matcher(["a"]), Matcher({b"a": 1}, ignore_case=True)
assert_type(words.find_all("a"), list[tuple[str, int, int]])
assert_type(words.find("a"), Optional[tuple[str, int, int]])
assert_type(words.extract("a"), list[str])
assert_type(words.find_all_many(["a", None]), list[list[tuple[str, int, int]]])
assert_type(words.replace("a", lambda match: match[0].upper()), str)
assert_type(codes.extract(mmap.mmap(-1, 1)), list[int])
assert_type(codes.stream().feed(bytearray()), list[tuple[bytes, int, int]])
assert_type(Matcher(["a"], values=[1.5]).extract("a"), list[float])
assert_type(words.match_at("a", 0), Optional[tuple[str, int, int]])
near = Matcher(["a"], "cover", exceptions=["ab"], equate=["a4"], edits=1)
assert_type(near.distance("a", "b"), Optional[int])

assert_type(words.over(["a", None]).is_match(), list[Optional[bool]])
assert_type(words.over(["a"]).replace("b"), list[Optional[str]])
assert_type(codes.over([b"a"]).extract(), list[Optional[list[int]]])
assert_type(words.over(polars.Series(["a"])).find_all(), polars.Series)
assert_type(words.over(polars.Series(["a"])).counts(), Counter[str])
assert_type(words.over(polars.col("a")).count(), polars.Expr)
assert_type(words.over(polars.col("a")).counts(), polars.Expr)
for row in words.over(["a"]).find_all():
    assert_type(row[0]["pattern"] if row else "", str)

# With --strict, an ignore that hides no error is an error.
words.count(b"a")  # type: ignore[arg-type]
Matcher(["a"], "longest")  # type: ignore[call-overload]
Matcher(["a"], normalise=True)  # type: ignore[call-overload]
words.over(["a"]).replace(b"b")  # type: ignore[arg-type]
