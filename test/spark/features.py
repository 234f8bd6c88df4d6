"""Checks of details, rewriting and column types, for classic Spark, Connect and 3.5."""

import pyspark
from joins import frames, rlike_join
from pyspark.sql import functions as F
from resieve_spark import PatternError, regex_join, regex_replace, with_matches
from support import COMMAND, bag

SPARK_4 = int(pyspark.__version__.split(".")[0]) >= 4


class FeatureChecks:
    def column(self, name, values):
        return self.spark.createDataFrame([(value,) for value in values], f"{name} string")

    def test_counts_equal_regexp_count(self):
        documents, patterns = frames(self.spark)
        count = F.coalesce(F.regexp_count("text", "pattern"), F.lit(0))
        expected = rlike_join(documents, patterns, "full").withColumn("count", count)
        actual = regex_join(documents, patterns, how="full", detail="count", command=COMMAND)
        self.assertEqual((actual.dtypes, bag(actual)), (expected.dtypes, bag(expected)))
        totals = regex_join(documents, patterns, how="semi", detail="count", command=COMMAND)
        self.assertEqual(bag(totals.select(F.sum("count"))), bag(expected.select(F.sum("count"))))

    def test_groups_equal_regexp_extract_and_offsets_are_in_characters(self):
        documents = self.column("text", ["é😀 a=1 b=22", "none", "x=", None])
        patterns = self.column("pattern", [r"(\w)=(\d+)?"])
        first = regex_join(documents, patterns, detail="first", command=COMMAND)
        expected = rlike_join(documents, patterns, "inner").selectExpr(
            "regexp_extract(text, pattern, 1) AS g"
        )
        self.assertEqual(bag(first.selectExpr("matches[0].captures[0] AS g")), bag(expected))
        every = regex_join(documents, patterns, detail="all", command=COMMAND)
        self.assertEqual(
            [[tuple(match) for match in row.matches] for row in every.orderBy("text").collect()],
            [[(0, 2, "x=", ["x", None])], [(3, 6, "a=1", ["a", "1"]), (7, 11, "b=22", ["b", "22"])]],
        )

    def test_rewritten_text_equals_regexp_replace(self):
        documents, _ = frames(self.spark)
        rules = self.spark.createDataFrame(
            [(r"(c)a(t)|é", "<$2$1>"), (None, None)], "pattern string, replacement string"
        )
        expected = documents.withColumn("replaced", F.regexp_replace("text", r"(c)a(t)|é", "<$2$1>"))
        actual = regex_replace(documents, rules, command=COMMAND)
        self.assertEqual((actual.dtypes, bag(actual)), (expected.dtypes, bag(expected)))
        with self.assertRaisesRegex(PatternError, "pattern 0, .*replacement is null"):
            regex_replace(documents, rules, replacement=F.lit(None), command=COMMAND)

    def test_words_accents_literals_and_picks(self):
        documents = self.column("text", ["la crème brûlée", "cremes a.b"])
        words = ["creme", "creme brulee", "a.b", "creme", "a.", "l."]
        patterns = self.spark.createDataFrame(list(enumerate(words)), "rule int, pattern string")
        options = {"whole_words": True, "ignore_accents": True, "literal": True, "command": COMMAND}
        for pick, expected in [("all", [[0, 1, 3], [2]]), ("first", [[0], [2]]), ("longest", [[1], [2]])]:
            with self.subTest(pick):
                listed = with_matches(documents, patterns, value="rule", pick=pick, **options)
                self.assertEqual([row.matches for row in listed.collect()], expected)
        rows = regex_join(documents, patterns, how="right", pick="first", **options).orderBy("rule").collect()
        self.assertEqual([row.text is not None for row in rows], [True, False, True, False, False, False])

    def test_nested_text_expressions_and_columns_that_arrow_cannot_carry(self):
        documents = self.spark.sql("""
            SELECT id AS x,
              named_struct('text', named_struct('_VALUE', IF(id = 0, 'a cat', 'hay'))) AS revision,
              array() AS nothing, make_ym_interval(1, 2) AS months FROM range(2)""")
        variant = ", IF(id = 0, NULL, parse_json('1')) AS v" if SPARK_4 else ""
        patterns = self.spark.sql(f"""
            SELECT id AS y, IF(id = 0, 'cat', 'HAY') AS pattern, IF(id = 0, NULL, named_struct('a', 1)) AS s
              {variant} FROM range(2)""")
        nested = "revision.text._VALUE"
        for text, how, expected in [
            (nested, "right", [(0, 0), (None, 1)]),
            (nested, "left", [(0, 0), (1, None)]),
            (F.upper(nested), "inner", [(1, 1)]),
        ]:
            rows = regex_join(documents, patterns, text, how=how, command=COMMAND)
            self.assertEqual(rows.columns, documents.columns + patterns.columns)
            # Connect cannot follow a column through the union that adds the unmatched patterns.
            x = "x" if how == "right" and ".connect." in type(rows).__module__ else documents.x
            self.assertCountEqual(map(tuple, rows.select(x, patterns.y).collect()), expected)
        listed = with_matches(documents, patterns, nested, value="s", flags="i", command=COMMAND)
        self.assertEqual([row[0] for row in listed.select("matches").collect()], [[None], [(1,)]])

    def test_collations_give_the_answer_of_rlike_or_are_named(self):
        if not SPARK_4:
            self.skipTest("collations came with Spark 4")
        documents, patterns = self.column("text", ["A CAT", "É", "hay"]), self.column("pattern", ["cat", "é"])

        def collated(frame, name):
            return frame.select(F.collate(frame.columns[0], name).alias(frame.columns[0]))

        both = collated(documents, "UTF8_LCASE"), collated(patterns, "UTF8_LCASE")
        expected = bag(rlike_join(*both, "inner"))
        self.assertEqual(len(expected), 2)
        self.assertEqual(bag(regex_join(*both, command=COMMAND)), expected)
        self.assertEqual(bag(regex_join(both[0], patterns, command=COMMAND)), expected)
        with self.assertRaisesRegex(TypeError, "collation UNICODE_CI"):
            regex_join(collated(documents, "UNICODE_CI"), patterns, command=COMMAND)

    def test_a_right_join_of_a_stream_is_refused(self):
        stream = self.spark.readStream.format("rate").load().select(F.lit("cat").alias("text"))
        with self.assertRaisesRegex(ValueError, "a stream has none"):
            regex_join(stream, self.column("pattern", ["cat"]), how="right", command=COMMAND)
