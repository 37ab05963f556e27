#!/usr/bin/env bash
# Nguyen and McLachlan's Orthodont and Oxboys analyses. Run ./build.sh build first.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../data"
trajmix=../../artifacts/bin/trajmix

girls=(orthodont-girls.csv -f 'distance ~ age + (1 | subject)')
boys=(oxboys.csv -f 'height ~ age + (age | subject)' --starts 1000)

# One row: our fit, and the AIC that the paper prints for the same model.
compare() {
  local effects=$1 masses=$2 paper=$3 fit
  shift 3
  fit=$("$trajmix" fit "$@" --effects "$effects" --masses "$masses" --se none | sed -n 's/^Fit *//p')
  printf '%-9s %2s masses: %s; the paper has AIC %s\n' "$effects" "$masses" "$fit" "$paper"
}

echo "== Orthodont girls"
for row in 'symmetric 2 176.47' 'symmetric 4 143.79' 'symmetric 6 147.68' \
  'npml 2 175.69' 'npml 3 163.63' 'npml 4 146.77' 'npml 5 150.77' 'npml 6 154.77'; do
  read -r effects masses paper <<<"$row"
  compare "$effects" "$masses" "$paper" "${girls[@]}"
done
echo
"$trajmix" fit "${girls[@]}" --effects symmetric --masses 4
echo "The paper: fixed effects 16.87 (0.596) and 0.4795 (0.0530), error SD 0.786, masses ±0.9782 and ±3.534, implied SD 2.025"

echo
echo "== Oxboys"
for row in 'symmetric 14 883.95' 'symmetric 16 843.61' 'symmetric 18 874.34' \
  'npml 14 1104.96' 'npml 15 978.89' 'npml 16 907.19' 'npml 17 914.28' 'npml 18 1122.63'; do
  read -r effects masses paper <<<"$row"
  compare "$effects" "$masses" "$paper" "${boys[@]}"
done
echo
"$trajmix" fit "${boys[@]}" --effects symmetric --masses 16
echo "The paper: fixed effects 148.9 (0.0875) and 6.885 (0.131), error SD 0.971, implied SDs 7.915 and 1.597, correlation 0.653"
