"""Finds every occurrence of a dictionary of strings in a text.

>>> Matcher(["he", "she", "hers"]).find_all("ushers")
[('she', 1, 4), ('he', 2, 4), ('hers', 2, 6)]
"""

from . import _first_use
from ._column import Column
from ._native import Matcher, Stream, __version__

__all__ = ["Column", "Matcher", "Stream", "__version__"]

_first_use.call_everything()
