"""Finds every occurrence of a dictionary of strings in a text.

>>> Matcher(["he", "she", "hers"]).find_all("ushers")
[('she', 1, 4), ('he', 2, 4), ('hers', 2, 6)]
"""

from ._native import Matcher, Stream, __version__

__all__ = ["Matcher", "Stream", "__version__"]
