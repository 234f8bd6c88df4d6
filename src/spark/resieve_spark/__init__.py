"""Joins a DataFrame of documents with a DataFrame of regular expressions."""

from ._append import regex_replace, with_matches
from ._join import regex_join
from ._matcher import ResieveError
from ._patterns import PatternError

__all__ = ["PatternError", "ResieveError", "regex_join", "regex_replace", "with_matches"]
