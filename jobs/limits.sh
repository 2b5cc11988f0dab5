#!/usr/bin/env bash
# Tries the stated limits, and inputs of ten times the usual size, under a cap on memory and time.
# Run jobs/test.sh first. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."

UPSETMC=${UPSETMC_BUILD:-build}/upsetmc PYTHONPATH=tests \
  /usr/bin/python3 -m pytest -q --durations 10 tests/limits "$@"
