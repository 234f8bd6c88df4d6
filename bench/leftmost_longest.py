"""Times ahocorasick-rs: leftmost_longest.py FILE SECONDS, where FILE holds [words, documents] as JSON."""

import json
import statistics
import sys
import time
from pathlib import Path

from ahocorasick_rs import AhoCorasick, MatchKind

words, documents = json.loads(Path(sys.argv[1]).read_text())
automaton = AhoCorasick(words, matchkind=MatchKind.LeftmostLongest)
deadline = time.perf_counter() + float(sys.argv[2])
times = []
while len(times) < 3 or time.perf_counter() < deadline:
    start = time.perf_counter()
    matches = sum(len(automaton.find_matches_as_indexes(text)) for text in documents)
    times.append(time.perf_counter() - start)
print(json.dumps({"ms": 1000 * statistics.median(times), "matches": matches}))
