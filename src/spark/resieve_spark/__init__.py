"""Joins a DataFrame of documents with a DataFrame of regular expressions."""

from ._join import regex_join, with_matches
from ._matcher import ResieveError
from ._patterns import PatternError

__all__ = ["PatternError", "ResieveError", "regex_join", "with_matches"]
