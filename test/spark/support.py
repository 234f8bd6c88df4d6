"""Spark on the loopback interface, and the resieve of this checkout."""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from pyspark.sql import SparkSession

ROOT = Path(__file__).resolve().parents[2]
NODE = shutil.which("node")
MAIN = str(ROOT / "dist/cli/main.js")
COMMAND = [NODE, MAIN]
LOOPBACK = "127.0.0.1"
SCRATCH = tempfile.TemporaryDirectory(prefix="resieve-spark-")

os.environ.update(SPARK_LOCAL_IP=LOOPBACK, SPARK_LOCAL_HOSTNAME=LOOPBACK, PYSPARK_PYTHON=sys.executable)


def start_spark(master, settings=None):
    defaults = {
        "spark.driver.host": LOOPBACK,
        "spark.driver.bindAddress": LOOPBACK,
        "spark.driver.memory": "2g",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "OFF",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.warehouse.dir": SCRATCH.name,
    }
    return SparkSession.builder.master(master).config(map={**defaults, **(settings or {})}).getOrCreate()


def bag(frame):
    """The rows in a form that compares without regard to order."""
    return sorted(map(repr, frame.collect()))
