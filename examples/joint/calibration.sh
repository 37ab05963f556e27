#!/usr/bin/env bash
# Checks dynamic predictions on new subjects, under the truth of study.toml. Usage: calibration.sh [REPLICATES]
# Each replicate fits one drawn data set, and predicts the first cause from time 2 to 5 in another. No one is censored by then.
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
trajmix=$here/../../artifacts/bin/trajmix
replicates=${1:-200}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

fit() {
  "$trajmix" fit "$1" -f 'y ~ time + (time | id)' -f 'Surv(end, cause) ~ treated' --transform boxcox --classes 2 \
    --common treated --equal random,residual --starts 4 --json "$2" >/dev/null
}
risks() { "$trajmix" risk "$1" "$2" --landmark 2 --horizon 3 2>/dev/null | awk -F, '$4 == 1'; }

# A fit to 200,000 subjects stands in for the true model, whose risks the intervals should cover.
sed 's/^subjects = .*/subjects = 200000/' "$here/study.toml" >large.toml
"$trajmix" simulate large.toml --seed 0 >large.csv
fit large.csv truth.json

for seed in $(seq "$replicates"); do
  "$trajmix" simulate "$here/study.toml" --seed "$seed" >fitted.csv
  "$trajmix" simulate "$here/study.toml" --seed "-$seed" >new.csv
  fit fitted.csv model.json
  paste -d, <(risks model.json new.csv | cut -d, -f1,5-7) <(risks truth.json new.csv | cut -d, -f5) |
    awk -F, -v seed="$seed" '
      NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i }
      NR == FNR { had[$1] = $at["cause"] == 1 && $at["end"] <= 5; next }
      { print seed, $2, had[$1], $5, ($3 <= $5 && $5 <= $4) }' new.csv -
done | awk '
  function add(bin) { n[bin]++; risk[bin] += $2; events[bin] += $3; truth[bin] += $4; excess[bin, $1] += $3 - $2 }
  { add($2 < 0.1 ? 1 : $2 < 0.2 ? 2 : $2 < 0.3 ? 3 : $2 < 0.45 ? 4 : $2 < 0.6 ? 5 : 6); add(7); covered += $5; seeds[$1] }
  END {
    split("below 0.1,0.1 to 0.2,0.2 to 0.3,0.3 to 0.45,0.45 to 0.6,0.6 or more,all", names, ",")
    printf "%-12s %9s %10s %7s %9s %7s\n", "risk", "subjects", "predicted", "true", "observed", "SE"
    for (bin = 1; bin <= 7; bin++) {
      if (!n[bin]) continue
      squares = 0
      for (seed in seeds) squares += excess[bin, seed] ^ 2
      printf "%-12s %9d %10.3f %7.3f %9.3f %7.3f\n", names[bin], n[bin], risk[bin] / n[bin], truth[bin] / n[bin],
        events[bin] / n[bin], sqrt(squares) / n[bin]
    }
    printf "The 95%% intervals hold the true risk in a share of %.3f.\n", covered / n[7]
  }'
