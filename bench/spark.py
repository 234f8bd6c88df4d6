"""regex_join beside Spark's rlike join and a looping UDF, on one local Spark: spark.py --corpus DIR"""

import argparse
import json
import re
import time
from collections.abc import Callable
from pathlib import Path

from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from resieve_spark import regex_join
from support import COMMAND, SCRATCH, start_spark

CORES = 2

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--corpus", type=Path, required=True, help="a folder with workloads.json")
parser.add_argument("--workload", default="topics")
parser.add_argument("--copies", type=int, default=400, help="of the documents, for regex_join")
arguments = parser.parse_args()

listed = json.loads((arguments.corpus / "workloads.json").read_text())
workload = next(entry for entry in listed if entry["name"] == arguments.workload)
spark = start_spark(f"local[{CORES}]", {"spark.driver.memory": "6g"})
documents = spark.read.schema("text string").json(str(arguments.corpus / workload["documents"]))
patterns = spark.read.schema("pattern string, flags string").json(
    str(arguments.corpus / workload["patterns"])
)
# Python's \b is held to ASCII, as RE2's is. Java 17 has no such switch, so its count may differ a little.
inlined = patterns.select(
    F.concat(F.expr("nvl2(flags, concat('(?', flags, ')'), '')"), "pattern").alias("pattern")
)
compiled = [re.compile(row.pattern, re.ASCII) for row in inlined.collect()]


def stored(frame: DataFrame, name: str) -> DataFrame:
    """Every contender reads Parquet files, a task for each core."""
    path = f"{SCRATCH.name}/{name}"
    frame.write.parquet(path)
    return spark.read.parquet(path).coalesce(CORES)


def by_resieve(frame: DataFrame) -> DataFrame:
    return regex_join(frame, patterns, how="left", command=COMMAND)


def by_rlike(frame: DataFrame) -> DataFrame:
    return frame.join(F.broadcast(inlined), F.expr("text rlike pattern"), "left")


def by_udf(frame: DataFrame) -> DataFrame:
    loop = F.udf(lambda text: [p.pattern for p in compiled if p.search(text)], "array<string>")
    return frame.select("text", F.explode_outer(loop("text")).alias("pattern"))


def measure(join: Callable[[DataFrame], DataFrame], frame: DataFrame) -> tuple[float, int, float]:
    """MB/s, matched pairs and seconds, after a small run to warm up."""
    size = frame.select(F.sum(F.octet_length("text"))).collect()[0][0]
    join(frame.limit(4)).count()
    start = time.perf_counter()
    pairs = join(frame).select(F.count("pattern")).collect()[0][0]
    seconds = time.perf_counter() - start
    return size / 1e6 / seconds, pairs, seconds


copies = spark.range(0, arguments.copies, 1, 4 * CORES).crossJoin(F.broadcast(documents)).select("text")
speed, pairs, seconds = measure(by_resieve, stored(copies, "copies"))
if pairs != arguments.copies * workload["pairs"]:
    raise SystemExit(f"regex_join found {pairs} pairs, not {arguments.copies * workload['pairs']}")
print(f"Spark {spark.version}, local[{CORES}], left join")
print(f"regex_join: {speed:.1f} MB/s, {pairs} pairs in {seconds:.1f} s")

sample = stored(documents.sample(0.5, seed=1).repartition(CORES), "sample")
expected = by_resieve(sample).select(F.count("pattern")).collect()[0][0]
for name, peer in [("rlike join", by_rlike), ("looping UDF", by_udf)]:
    peer_speed, pairs, seconds = measure(peer, sample)
    found = f"{pairs} pairs (regex_join: {expected}) in {seconds:.1f} s"
    print(f"{name}: {peer_speed:.3f} MB/s, {found}; regex_join is {speed / peer_speed:.0f}x")
