#!/usr/bin/env bash
# Censored viral loads with B-spline means. Run ./build.sh build first. The report goes to the folder given, or to artifacts/examples/viral-load.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
out=${1:-$root/artifacts/examples/viral-load}
trajmix=$root/artifacts/bin/trajmix
data=$root/examples/viral-load/viral-load.csv

echo "== Grün and Hornik's two-stage search"
"$trajmix" select "$data" -f 'log10(rna) ~ bs(day, df = {3..5}) + (1 | id)' --classes 1..4 --starts 10 \
  --two-stage --equal random --equal residual --equal random,residual --se empirical \
  --compare true_class --baseline cd4 --out "$out"

echo
echo "== The chosen model"
"$trajmix" fit "$data" --start-from "$out/model.json" --se empirical --compare true_class --baseline cd4
echo "The report is $out/report.html."
