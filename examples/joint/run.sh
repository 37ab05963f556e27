#!/usr/bin/env bash
# Bilirubin, death and transplant. Run ./build.sh build first. The report goes to the folder given, or to artifacts/examples/joint.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
out=${1:-$root/artifacts/examples/joint}
trajmix=$root/artifacts/bin/trajmix
data=$root/examples/data/pbcseq.csv
marker='bili ~ years + (years | id)'
joint=(-f "$marker" -f 'Surv(followup, ending) ~ age + drug' --no-event censored --common 'age + drug')

echo "== Which scale, and how many classes?"
"$trajmix" select "$data" "${joint[@]}" --transform none,boxcox,splines --classes 1..4 --equal random,residual,hazard-shape

echo
echo "== Three classes, with death and transplant"
"$trajmix" fit "$data" "${joint[@]}" --transform boxcox --classes 3 --equal random,residual,hazard-shape --out "$out"

echo
echo "== The same classes from bilirubin alone"
"$trajmix" fit "$data" -f "$marker" --transform boxcox --classes 3 --equal random,residual

echo
echo "== Three patients' risks in the five years after their second"
"$trajmix" risk "$out" "$data" --landmark 2 --horizon 5 | awk -F, 'NR == 1 || $1 == 2 || $1 == 4 || $1 == 5'
echo "The report is $out/report.html."
