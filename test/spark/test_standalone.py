import os
import subprocess
import unittest

from joins import JoinChecks, Watched, frames, rlike_join
from resieve_spark import regex_join
from support import LOOPBACK, SCRATCH, SPARK_HOME, bag, free_port, start_spark, wait_for


class StandaloneTest(JoinChecks, unittest.TestCase):
    """A master and two workers, each a process of its own."""

    @classmethod
    def daemon(cls, name, *arguments):
        process = subprocess.Popen(
            [SPARK_HOME / "bin/spark-class", f"org.apache.spark.deploy.{name}", "--host", LOOPBACK]
            + ["--webui-port", str(free_port()), *arguments],
            env={
                **os.environ,
                "SPARK_HOME": SPARK_HOME,
                "SPARK_MASTER_OPTS": "-Dspark.master.rest.enabled=false",
            },
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        cls.addClassCleanup(process.wait)
        cls.addClassCleanup(process.terminate)

    @classmethod
    def setUpClass(cls):
        port = free_port()
        master = f"spark://{LOOPBACK}:{port}"
        cls.daemon("master.Master", "--port", str(port))
        wait_for(port)
        for name in "ab":
            cls.daemon("worker.Worker", "-c", "1", "-m", "1g", "-d", f"{SCRATCH.name}/{name}", master)
        settings = {
            "spark.cores.max": "2",
            "spark.scheduler.minRegisteredResourcesRatio": "1",
            "spark.scheduler.maxRegisteredResourcesWaitingTime": "120s",
            "spark.sql.execution.arrow.maxRecordsPerBatch": "40",
        }
        cls.spark = start_spark(master, settings)
        cls.addClassCleanup(cls.spark.stop)

    def test_two_workers_take_part(self):
        executors_and_driver = self.spark.sparkContext._jsc.sc().getExecutorMemoryStatus().size()
        self.assertEqual(executors_and_driver, 3)

    def test_spark_retries_a_task_whose_process_was_killed(self):
        documents, patterns = frames(self.spark)
        watched = Watched(armed=True)
        rows = bag(regex_join(documents, patterns, how="left", command=watched.command))
        self.assertFalse((watched.folder / "armed").exists())
        self.assertEqual(rows, bag(rlike_join(documents, patterns, "left")))
        driver, retry = 1, 1
        self.assertEqual(len(watched.started()), driver + documents.rdd.getNumPartitions() + retry)
        self.assertEqual(watched.survivors(), [])
