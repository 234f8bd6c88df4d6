import datetime
import decimal
import os
import re
import unittest
from pathlib import Path

from features import SPARK_4, FeatureChecks
from joins import KINDS, JoinChecks, Watched, frames, rlike_join
from pyspark.sql import functions as F
from resieve_spark import PatternError, ResieveError, regex_join, with_matches
from support import COMMAND, NODE, ROOT, SCRATCH, bag, start_spark

from rules import RuleChecks

DUMP = """<mediawiki>
<page><title>One</title><revision><text bytes="9">A cat. https://a.org/x and http://b.org</text></revision></page>
<page><title>None</title><revision><text bytes="9">{{Infobox person}} hay</text></revision></page>
</mediawiki>"""


class LocalTest(JoinChecks, FeatureChecks, RuleChecks, unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.spark = start_spark("local[2]", {"spark.sql.execution.arrow.maxRecordsPerBatch": "40"})
        cls.addClassCleanup(cls.spark.stop)
        cls.documents, cls.patterns = frames(cls.spark)

    def examples_on(self, dump):
        """Runs the examples of the manual that are under its heading on dumps."""
        if not SPARK_4:
            self.skipTest("the reader of XML came with Spark 4")
        section = (ROOT / "docs/spark.md").read_text().split("## On a Wikipedia dump")[1].split("\n## ")[0]
        code = "\n".join(re.findall(r"```python\n(.*?)```", section, re.S))
        names = {"spark": self.spark, "regex_join": lambda *a, **k: regex_join(*a, **k, command=COMMAND)}
        exec(code.replace("enwiki.xml.bz2", str(dump)), names)
        return names

    def test_the_examples_of_the_manual(self):
        dump = Path(SCRATCH.name, "dump.xml")
        dump.write_text(DUMP)
        names = self.examples_on(dump)
        rows = [sorted(map(tuple, names[name].collect())) for name in ("tagged", "few_links", "infoboxes")]
        self.assertEqual(rows, [[("None", None), ("One", "pets")], [("One", 2)], [("None", "person")]])

    @unittest.skipUnless(os.environ.get("RESIEVE_CORPUS"), "RESIEVE_CORPUS names no corpus")
    def test_the_real_dump_has_13_pages_with_one_to_five_links(self):
        names = self.examples_on(Path(os.environ["RESIEVE_CORPUS"], "documents/enwiki.xml.bz2"))
        self.assertEqual(names["few_links"].count(), 13)

    def test_the_patterns_are_read_once(self):
        path = Path(SCRATCH.name, "patterns.txt")
        path.write_text("^the\n")
        patterns = self.spark.read.text(str(path)).toDF("pattern")
        expected = bag(rlike_join(self.documents, patterns, "inner"))
        rows = regex_join(self.documents, patterns, command=COMMAND)
        path.unlink()
        self.assertEqual(bag(rows), expected)

    def test_a_stream_of_documents(self):
        folder = f"{SCRATCH.name}/stream"
        self.documents.write.parquet(folder)
        stream = self.spark.readStream.schema(self.documents.schema).parquet(folder)
        rows = regex_join(stream, self.patterns, how="left", command=COMMAND)
        rows.writeStream.format("memory").queryName("rows").trigger(
            availableNow=True
        ).start().awaitTermination()
        self.assertEqual(
            bag(self.spark.table("rows")), bag(rlike_join(self.documents, self.patterns, "left"))
        )

    def test_empty_sides(self):
        for documents, patterns in [
            (self.documents.limit(0), self.patterns),
            (self.documents, self.patterns.limit(0)),
        ]:
            for how in ["full", "anti"]:
                actual = regex_join(documents, patterns, how=how, command=COMMAND)
                self.assertEqual(bag(actual), bag(rlike_join(documents, patterns, how)))

    def test_every_column_is_kept_whatever_its_name_and_type(self):
        extra = (datetime.datetime(2020, 1, 2, 3, 4, 5), decimal.Decimal("1.50"), [1, None], {"k": (1, "v")})
        kinds = "`{0}.at` timestamp, `{0} cost` decimal(4,2), {1} array<int>, "
        kinds += "{0}0 map<string,struct<a:int,b:string>>"
        documents = self.spark.createDataFrame(
            [(b"a cat", *extra), (None, *extra)], f"Body binary, {kinds.format('d', 'matches')}"
        )
        patterns = self.spark.createDataFrame(
            [("cat", *extra), ("dog", *extra)], f"re string, {kinds.format('p', 'index')}"
        )
        actual = regex_join(documents, patterns, "body", "re", "full", COMMAND)
        expected = documents.join(patterns, F.expr("string(Body) rlike re"), "full")
        self.assertEqual((actual.dtypes, bag(actual)), (expected.dtypes, bag(expected)))

    def test_flags_anchor_and_backtracking(self):
        documents = self.column("text", ["CAT", "a cat", "cats"])
        patterns = self.spark.createDataFrame(
            [("cat(?!s)", None), ("cat", "m")], "pattern string, flags string"
        )
        rows = regex_join(documents, patterns, command=COMMAND, flags="i", anchor="start", backtracking=True)
        self.assertEqual(sorted(row[:2] for row in rows.collect()), [("CAT", "cat(?!s)"), ("cats", "cat")])

    def test_with_matches_appends_an_array(self):
        documents = self.column("text", ["the dogs", "hay", None])
        listed = with_matches(documents, self.patterns, command=COMMAND)
        self.assertEqual([row.matches for row in listed.collect()], [["dogs?", "^the", "dogs?"], [], []])
        by_id = with_matches(documents, self.patterns, output="rules", value="rule", command=COMMAND)
        self.assertEqual(by_id.first().rules, [1, 2, 6])

    def test_documents_are_not_shuffled(self):
        for how in KINDS:
            plan = regex_join(self.documents, self.patterns, how=how, command=COMMAND)._jdf.queryExecution()
            shuffles = [line for line in str(plan.executedPlan()).splitlines() if " Exchange " in line]
            self.assertEqual([line for line in shuffles if "hashpartitioning(__resieve_" not in line], [])

    def test_large_requests_and_replies_do_not_jam(self):
        documents = self.spark.range(0, 40, 1, 1).select(F.repeat(F.lit("cat hay "), 150_000).alias("text"))
        patterns = self.column("pattern", ["cat"] * 20_000)
        listed = with_matches(documents, patterns, command=COMMAND)
        self.assertEqual(listed.select(F.sum(F.size("matches"))).first()[0], 800_000)

    def test_a_bad_pattern_fails_before_the_documents_are_read(self):
        unreadable = self.spark.range(1).select(F.raise_error(F.lit("read")).cast("string").alias("text"))
        with self.assertRaisesRegex(PatternError, r"pattern 1, /\(/: missing \)[\s\S]*backtracking=True"):
            regex_join(unreadable, self.column("pattern", ["a", "(", "(?=a)"]), command=COMMAND)

    def test_wrong_arguments_are_refused_by_name(self):
        for error, message, arguments in [
            (ValueError, r"\['doc'\].*withColumnRenamed", {"patterns": self.patterns.toDF("doc", "pattern")}),
            (ValueError, "how must be", {"how": "cross"}),
            (ValueError, "no column 'body'", {"text": "body"}),
            (TypeError, "must hold strings, not int", {"text": "doc"}),
            (ValueError, "anchor must be", {"anchor": "end"}),
            (TypeError, "command must be a list", {"command": "resieve"}),
            (ResieveError, "Install Node.js", {"command": ["no-such-program"]}),
            (ResieveError, "Install Node.js", {"command": [NODE, "no-such-file.js"]}),
        ]:
            with self.subTest(message), self.assertRaisesRegex(error, message):
                regex_join(self.documents, **{"patterns": self.patterns, "command": COMMAND, **arguments})

    def test_a_program_missing_on_the_executors_is_named(self):
        link = Watched(armed=False).folder / "node"
        link.symlink_to(NODE)
        rows = regex_join(self.documents, self.patterns, command=[str(link), COMMAND[1]])
        link.unlink()
        with self.assertRaisesRegex(Exception, "Install Node.js 20 or later and the npm package resieve"):
            rows.collect()

    def test_a_process_that_dies_fails_its_task(self):
        watched = Watched(armed=True)
        with self.assertRaisesRegex(Exception, "killed by signal 9"):
            regex_join(self.documents, self.patterns, command=watched.command).collect()
        self.assertEqual(watched.survivors(), [])

    def test_no_process_outlives_a_task_that_stops_early(self):
        watched = Watched(armed=False)
        endless = self.spark.range(0, 10**12, 1, 1).select(F.lit("cat").alias("text"))
        self.assertEqual(len(regex_join(endless, self.patterns, command=watched.command).take(3)), 3)
        self.assertEqual(len(watched.started()), 2)
        self.assertEqual(watched.survivors(), [])
