"""regex_join beside Spark's rlike join, on one local Spark: spark.py --corpus DIR"""

import argparse
import json
import subprocess
import time
from collections.abc import Callable
from functools import reduce
from operator import and_, or_
from pathlib import Path
from typing import Any

from pyspark.sql import Column, DataFrame, Row
from pyspark.sql import functions as F
from resieve_spark import regex_join
from support import COMMAND, NODE, ROOT, SCRATCH, start_spark

CORES = 2
EXTRA_COLUMNS = 50

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--corpus", type=Path, required=True, help="a folder with workloads.json")
parser.add_argument("--copies", type=int, default=400, help="of the pages")
parser.add_argument("--lines", type=int, default=10_000_000, help="short lines, for the bots")
parser.add_argument("--only", choices=["patterns", "rules"])
arguments = parser.parse_args()

workloads = {entry["name"]: entry for entry in json.loads((arguments.corpus / "workloads.json").read_text())}
spark = start_spark(f"local[{CORES}]", {"spark.driver.memory": "6g"})


def read(name: str) -> tuple[DataFrame, DataFrame]:
    """The documents, and the patterns with their flags inline, as rlike needs them."""
    files = {side: str(arguments.corpus / workloads[name][side]) for side in ("documents", "patterns")}
    patterns = spark.read.schema("pattern string, flags string").json(files["patterns"])
    inlined = F.concat(F.expr("if(flags <> '', concat('(?', flags, ')'), '')"), "pattern").alias("pattern")
    return spark.read.schema("text string").json(files["documents"]), patterns.select(inlined)


def stored(frame: DataFrame, name: str) -> DataFrame:
    """Every contender reads Parquet files, a task for each core."""
    frame.write.parquet(f"{SCRATCH.name}/{name}")
    return spark.read.parquet(f"{SCRATCH.name}/{name}").coalesce(CORES)


def repeated(frame: DataFrame, copies: int) -> DataFrame:
    return spark.range(0, copies, 1, 4 * CORES).crossJoin(F.broadcast(frame))


def best_seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(2):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def joined(frame: DataFrame, patterns: DataFrame) -> DataFrame:
    return regex_join(frame, patterns, how="left", command=COMMAND)


def pairs_in(rows: DataFrame) -> int:
    return int(rows.select(F.count("pattern")).collect()[0][0])


def megabytes(frame: DataFrame) -> float:
    return float(frame.select(F.sum(F.octet_length("text"))).collect()[0][0]) / 1e6


def beside_rlike(name: str, copies: int, share: float) -> None:
    documents, patterns = read(name)
    many = stored(repeated(documents, copies).select("text"), name)
    found: list[int] = []
    seconds = best_seconds(lambda: found.append(pairs_in(joined(many, patterns))))
    if set(found) != {copies * workloads[name]["pairs"]}:
        raise SystemExit(f"regex_join found {found} pairs, not {copies * workloads[name]['pairs']}")
    sample = stored(documents.sample(share, seed=1).repartition(CORES), f"{name}-sample")
    rlike = sample.join(F.broadcast(patterns), F.expr("text rlike pattern"), "left")
    peer_speed = megabytes(sample) / best_seconds(lambda: found.append(pairs_in(rlike)))
    speed = megabytes(many) / seconds
    print(f"{name}, {many.count()} documents: {speed:.1f} MB/s in {seconds:.1f} s")
    print(f"  rlike on a sample: {peer_speed:.3f} MB/s, so regex_join is {speed / peer_speed:.0f}x")
    print(f"  pairs in the sample: {pairs_in(joined(sample, patterns))}, and {found[-1]} by rlike")


def wide_table() -> None:
    documents, patterns = read("topics")
    extra = [
        F.md5(F.concat_ws(" ", "id", F.length("text"), F.lit(i))).alias(f"c{i}") for i in range(EXTRA_COLUMNS)
    ]
    short = repeated(documents.select("text"), arguments.copies // 4)
    wide = stored(short.select("text", *extra), "wide")
    beyond = []
    for frame in (wide.select("text"), wide):
        reading = best_seconds(lambda frame=frame: frame.write.format("noop").mode("append").save())
        joining = best_seconds(lambda f=frame: joined(f, patterns).write.format("noop").mode("append").save())
        beyond.append(joining - reading)
    print(f"topics with {EXTRA_COLUMNS} more columns: {beyond[1] / beyond[0]:.2f}x the time beyond reading")


def rules_beside_rlike(count: int) -> None:
    """The benchmark's rules on the pages' lines, whose rows must be those of Columns of `rlike`."""
    made = subprocess.run(
        [NODE, str(ROOT / "build/bench/rules/print.js"), str(arguments.corpus), str(count)],
        check=True,
        capture_output=True,
    )
    given = json.loads(made.stdout)

    def column_of(tree: dict[str, Any]) -> Column:
        if "pattern" in tree:
            return F.col(tree["field"]).rlike(tree["pattern"])
        if "not" in tree:
            return ~column_of(tree["not"])
        return reduce(and_ if "all" in tree else or_, map(column_of, tree.get("all") or tree["any"]))

    records = [(number, line["title"], line["text"]) for number, line in enumerate(given["lines"])]
    lines = stored(spark.createDataFrame(records, "line int, title string, text string"), "lines")
    rules = spark.createDataFrame(list(enumerate(given["queries"])), "rule int, when string")
    holding = F.array_compact(F.array(*(F.when(column_of(tree), i) for i, tree in enumerate(given["trees"]))))
    contenders = [
        lambda: regex_join(lines, rules, when="when", command=COMMAND).select("line", "rule"),
        lambda: lines.select("line", F.explode(holding).alias("rule")),
    ]
    found: list[list[Row]] = []
    own, peer = (
        best_seconds(lambda rows=rows: found.append(sorted(rows().collect()))) for rows in contenders
    )
    if any(rows != found[0] for rows in found):
        raise SystemExit(f"regex_join and rlike differ on rules: {[len(rows) for rows in found]} rows")
    print(f"{count} rules on {len(records)} lines: the same {len(found[0])} rows as with rlike")
    print(f"  in {own:.1f} s against {peer:.1f} s, with start-up")


print(f"Spark {spark.version}, local[{CORES}], left joins, the better of two runs")
if arguments.only != "rules":
    beside_rlike("topics", arguments.copies, 0.2)
    wide_table()
    beside_rlike("bots", -(-arguments.lines // read("bots")[0].count()), 1.0)
if arguments.only != "patterns":
    rules_beside_rlike(1000)
