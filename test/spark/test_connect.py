import os
import subprocess
import unittest

from features import FeatureChecks
from joins import JoinChecks
from pyspark.sql import SparkSession
from support import LOOPBACK, SETTINGS, SPARK_HOME, free_port, wait_for

from rules import RuleChecks


class ConnectTest(JoinChecks, FeatureChecks, RuleChecks, unittest.TestCase):
    """A Connect server in a process of its own."""

    @classmethod
    def setUpClass(cls):
        port = free_port()
        settings = {
            **SETTINGS,
            "spark.connect.grpc.binding.address": LOOPBACK,
            "spark.connect.grpc.binding.port": port,
        }
        server = subprocess.Popen(
            [SPARK_HOME / "bin/spark-submit", "--master", "local[2]"]
            + [word for name, value in settings.items() for word in ("--conf", f"{name}={value}")]
            + ["--class", "org.apache.spark.sql.connect.service.SparkConnectServer", "spark-internal"],
            env={**os.environ, "SPARK_HOME": SPARK_HOME},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        cls.addClassCleanup(server.wait)
        cls.addClassCleanup(server.terminate)
        wait_for(port)
        before = dict(os.environ)
        cls.addClassCleanup(lambda: [os.environ.pop(name) for name in set(os.environ) - set(before)])
        cls.spark = SparkSession.builder.remote(f"sc://{LOOPBACK}:{port}").getOrCreate()
        cls.addClassCleanup(cls.spark.stop)

    def test_the_session_is_remote(self):
        self.assertIn(".connect.", type(self.spark).__module__)
