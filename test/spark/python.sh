#!/usr/bin/env bash
# Runs Python with these arguments in .venv, which gets the Spark front end as users install it.
# With SPARK=3.5 that is .venv/3.5, which has that version of Spark.
set -euo pipefail
cd "$(dirname "$0")/../.."
venv=.venv${SPARK:+/$SPARK}
[ -x "$venv/bin/python" ] || python3 -m venv "$venv"
if [ -n "${SPARK:-}" ]; then wanted=(./src/spark "pyspark==$SPARK.*"); else wanted=('./src/spark[dev]'); fi
"$venv/bin/python" -m pip install --quiet --disable-pip-version-check "${wanted[@]}"
rm -rf src/spark/build src/spark/*.egg-info
PYTHONPATH=test/spark exec "$venv/bin/python" "$@"
