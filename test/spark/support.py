"""Spark on the loopback interface, and the resieve of this checkout."""

import os
import shutil
import socket
import sys
import tempfile
import time
from pathlib import Path

import pyspark
from pyspark.sql import SparkSession

ROOT = Path(__file__).resolve().parents[2]
NODE = shutil.which("node")
MAIN = str(ROOT / "dist/cli/main.js")
COMMAND = [NODE, MAIN]
LOOPBACK = "127.0.0.1"
SCRATCH = tempfile.TemporaryDirectory(prefix="resieve-spark-")

os.environ.update(SPARK_LOCAL_IP=LOOPBACK, SPARK_LOCAL_HOSTNAME=LOOPBACK, PYSPARK_PYTHON=sys.executable)


SPARK_HOME = Path(pyspark.__file__).parent
SETTINGS = {
    "spark.driver.host": LOOPBACK,
    "spark.driver.bindAddress": LOOPBACK,
    "spark.driver.memory": "2g",
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.log.level": "OFF",
    "spark.sql.shuffle.partitions": "2",
    "spark.sql.warehouse.dir": SCRATCH.name,
}


def start_spark(master, settings=None):
    return SparkSession.builder.master(master).config(map={**SETTINGS, **(settings or {})}).getOrCreate()


def free_port():
    with socket.create_server((LOOPBACK, 0)) as server:
        return server.getsockname()[1]


def wait_for(port):
    for _ in range(1200):
        with socket.socket() as client:
            if client.connect_ex((LOOPBACK, port)) == 0:
                return
        time.sleep(0.1)
    raise TimeoutError(f"nothing listens on port {port}")


def bag(frame):
    """The rows in a form that compares without regard to order."""
    return sorted(map(repr, frame.collect()))
