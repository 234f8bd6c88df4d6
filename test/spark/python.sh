#!/usr/bin/env bash
# Runs Python with these arguments in .venv, which gets the Spark front end as users install it.
set -euo pipefail
cd "$(dirname "$0")/../.."
[ -x .venv/bin/python ] || python3 -m venv .venv
.venv/bin/python -m pip install --quiet './src/spark[dev]'
rm -rf src/spark/build src/spark/*.egg-info
PYTHONPATH=test/spark exec .venv/bin/python "$@"
