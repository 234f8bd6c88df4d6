"""The checks that must hold on any master."""

import os
import random
import tempfile
import time
from pathlib import Path

from pyspark.sql import functions as F
from resieve_spark import regex_join
from support import MAIN, NODE, SCRATCH, bag

KINDS = ["inner", "left_outer", "right", "full_outer", "left_semi", "left_anti"]
PATTERNS = [r"\bcat\b", r"dogs?", r"^the", r"\d{2,}", r"(?i)CAT.*dog", "é😀", r"dogs?", "never", None]


def frames(spark):
    words = ["cat", "Cat", "concat", "dogs", "the", "42", "7", "é😀", "hay", "hay"]
    draw = random.Random(1)
    texts = [" ".join(draw.choices(words, k=draw.randint(0, 4))) for _ in range(300)] + [None]
    rows = list(enumerate(texts))
    documents = spark.createDataFrame(rows + rows[:3], "doc int, text string")
    return documents, spark.createDataFrame(list(enumerate(PATTERNS)), "rule int, pattern string")


def rlike_join(documents, patterns, how):
    return documents.join(patterns, F.expr("text rlike pattern"), how)


class Watched:
    """A command whose processes can be counted, and one of them killed in mid-task."""

    def __init__(self, armed):
        self.folder = Path(tempfile.mkdtemp(dir=SCRATCH.name))
        hook = Path(__file__).with_name("saboteur.mjs").as_uri()
        self.command = [NODE, "--import", f"{hook}?folder={self.folder}", MAIN]
        if armed:
            (self.folder / "armed").touch()

    def started(self):
        return [int(path.stem) for path in self.folder.glob("*.pid")]

    def survivors(self):
        for _ in range(150):
            alive = [pid for pid in self.started() if _is_running(pid)]
            if not alive:
                break
            time.sleep(0.1)
        return alive


def _is_running(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return False
    return True


class JoinChecks:
    def test_every_kind_equals_the_rlike_join(self):
        documents, patterns = frames(self.spark)
        watched = Watched(armed=False)
        for how in KINDS:
            with self.subTest(how):
                expected = rlike_join(documents, patterns, how)
                actual = regex_join(documents, patterns, how=how, command=watched.command)
                self.assertEqual(actual.dtypes, expected.dtypes)
                self.assertEqual(bag(actual), bag(expected))
        self.assertEqual(watched.survivors(), [])
