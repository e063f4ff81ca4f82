"""What the stubs tell a user's type checker. mypy reads this file, and nothing runs it."""

import mmap
from typing import Optional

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

# With --strict, an ignore that hides no error is an error.
words.count(b"a")  # type: ignore[arg-type]
Matcher(["a"], "longest")  # type: ignore[call-overload]
