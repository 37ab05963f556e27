#!/usr/bin/env bash
# Prints perf-reports/calls.md. It needs the R package, and the Python package in the python3 that is first on the PATH.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

cat <<END
# Calls from R and Python

Medians, in milliseconds. A fit is of 500 rows, less the engine's own clock, so it counts passing the data and writing and reading the model.
\`fitted()\` is the whole call on 100,000 rows in two classes. R's gives one column, and Python's eleven. The first call of a process also starts
the engine, and is not counted. The data are numbers, which pass faster than text. On a shared virtual machine, runs differ up to threefold.

| From | Way | A fit, beyond the engine | \`fitted()\` |
|---|---|--:|--:|
END
for way in library pipe; do
  TRAJMIX_ENGINE=$way Rscript calls.R
  TRAJMIX_ENGINE=$way python3 -B calls.py
done
