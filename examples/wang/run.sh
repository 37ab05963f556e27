#!/usr/bin/env bash
# Wang's analysis of the PBC data. Run ./build.sh build first. The reports go to the folder given, or to artifacts/examples/wang.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
out=${1:-$root/artifacts/examples/wang}
trajmix=$root/artifacts/bin/trajmix
data=$root/examples/data/pbcseq.csv
fixed='cbind(log(bili), log(albumin)) ~ years + sex + drug + age'

echo "== Table 1: twelve models"
"$trajmix" select "$data" -f "$fixed + {(1 | id); (years | id)}" --time years --classes 2 \
  --serial none,car1,dec --family normal,t --starts 10 --se none

for family in normal t; do
  echo
  echo "== Tables 2 and 3: the best $family model, against the patients who died"
  "$trajmix" fit "$data" -f "$fixed + (years | id)" --time years --classes 2 --serial dec --family "$family" \
    --compare died --out "$out/$family"
done
echo
echo "The ROC curves of Figure 3 are in $out/normal/report.html and $out/t/report.html."
