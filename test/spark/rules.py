"""Checks of rules, for classic Spark, Connect and 3.5."""

import random

from pyspark.sql import functions as F
from resieve_spark import PatternError, regex_join, with_matches
from support import COMMAND, bag

WORDS = ["cat", "dog", "café", "a b", "7"]
LEAVES = [*(f'"{word}"' for word in WORDS), "/^c/", r"/\d+/", "/[a-z]{4}/"]


def generated(chance, depth=0):
    """A query, and the same condition for Spark."""
    kind = chance.choice(["leaf", "AND", "OR", "NOT"] if depth < 3 else ["leaf"])
    if kind == "leaf":
        field, leaf = chance.choice(["", "title", "n", "user.bio", "tags"]), chance.choice(LEAVES)
        if field == "tags":
            holds = F.exists("tags", lambda tag: tag.rlike(leaf[1:-1]))
        else:
            holds = F.col(field or "body").cast("string").rlike(leaf[1:-1])
        return f"{field}:{leaf}" if field else leaf, F.coalesce(holds, F.lit(False))
    query, holds = generated(chance, depth + 1)
    if kind == "NOT":
        return f"NOT ({query})", ~holds
    other, also = generated(chance, depth + 1)
    return f"({query}) {kind} ({other})", holds & also if kind == "AND" else holds | also


class RuleChecks:
    def records(self):
        chance = random.Random(1)

        def text():
            return chance.choice([None, *(" ".join(chance.sample(WORDS, n)) for n in range(4))])

        rows = [
            (x, text(), text(), chance.choice([None, 7, 80]), chance.choice([None, (text(),)]), tags)
            for x in range(20)
            for tags in (None, [], [text(), text()])
        ]
        kinds = "x int, body string, title string, n int, user struct<bio: string>, tags array<string>"
        return self.spark.createDataFrame(rows, kinds)

    def queries(self, *queries):
        return self.spark.createDataFrame(list(enumerate(queries)), "rule int, when string")

    def test_rules_give_the_rows_of_the_same_conditions_with_rlike(self):
        chance = random.Random(2)
        documents, made = self.records(), [generated(chance) for _ in range(12)]
        rules = self.queries(*(query for query, _ in made), None, "nowhere")
        holding = F.array_compact(F.array(*(F.when(holds, rule) for rule, (_, holds) in enumerate(made))))
        marked = documents.withColumn("matches", holding)
        for how in ["inner", "left", "right", "full", "semi", "anti"]:
            with self.subTest(how):
                expected = marked.join(rules, F.array_contains("matches", rules.rule), how).drop("matches")
                actual = regex_join(documents, rules, "body", how=how, when="when", command=COMMAND)
                self.assertEqual((actual.dtypes, bag(actual)), (expected.dtypes, bag(expected)))
        listed = with_matches(documents, rules, "body", when="when", value="rule", command=COMMAND)
        self.assertEqual(bag(listed), bag(marked))

    def test_a_rules_matches_name_their_columns(self):
        documents = self.spark.createDataFrame(
            [("é😀 Amazon", ["xxxxxxxx", None, "é gift"]), ("amazon", ["refund"])],
            "Payee string, Memo array<string>",
        )
        rules = self.queries("payee:amazon AND Memo:/g(if)t/ AND NOT Memo:refund")
        rows = regex_join(documents, rules, when="when", detail="all", flags="i", command=COMMAND).collect()
        self.assertEqual(
            [[tuple(match) for match in row.matches] for row in rows],
            [[(2, 6, "gift", ["if"], "Memo"), (3, 9, "Amazon", [], "payee")]],
        )

    def test_a_text_without_a_name_is_not_the_column_text(self):
        documents = self.spark.createDataFrame([("ééééé", "abcdef foo")], "body string, text string")
        rules = self.queries("text:foo AND NOT bar")
        [row] = regex_join(
            documents, rules, F.upper("body"), when="when", detail="all", command=COMMAND
        ).collect()
        self.assertEqual([tuple(match) for match in row.matches], [(7, 10, "foo", [], "text")])

    def test_patterns_may_stand_beside_rules(self):
        documents = self.spark.createDataFrame([("a cat",), ("a dog",)], "text string")
        both = self.spark.createDataFrame([("c.t", None), (None, "NOT cat")], "pattern string, when string")
        for rules, expected in [(both, [["c.t"], ["NOT cat"]]), (both.limit(1), [["c.t"], []])]:
            listed = with_matches(documents, rules, when="when", command=COMMAND)
            self.assertEqual([row.matches for row in listed.collect()], expected)

    def test_bad_rules_and_columns_fail_on_the_driver(self):
        for query, options, error, message in [
            ("cat dog", {}, PatternError, "rule 0, cat dog: at character 5"),
            ("titel:cat", {}, ValueError, "no column 'titel'"),
            ("cat", {}, ValueError, "no column 'text'"),
            ("user:cat", {}, TypeError, "name a field inside it"),
            ("title:cat", {"pick": "longest"}, ValueError, "takes only patterns"),
        ]:
            with self.subTest(query), self.assertRaisesRegex(error, message):
                regex_join(self.records(), self.queries(query), when="when", command=COMMAND, **options)
