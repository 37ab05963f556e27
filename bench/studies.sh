#!/usr/bin/env bash
# Runs the papers' studies at full size into artifacts/studies, and prints perf-reports/studies.md.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
trajmix=${TRAJMIX:-artifacts/bin/trajmix}
TIMEFORMAT='%U %S'

cat <<EOF
# The papers' studies

Each is \`trajmix study run FILE\` at its full size, with its merge. Times are processor seconds, added over the threads.
[The results](../docs/papers.md) are in the manual.

| File | Data sets | Seconds | For each data set, ms |
|---|--:|--:|--:|
EOF
for name in xu/study wang/study xu/emmc xu/class-count nguyen-mclachlan/study gruen-hornik/study; do
  out=artifacts/studies/${name/\//-}
  rm -rf "$out"
  mkdir -p "$out"
  read -r user system < <({ time "$trajmix" study run "examples/$name.toml" --out "$out" >"$out/printed.txt" 2>"$out/progress.txt"; } 2>&1)
  [[ -f $out/summary.csv ]] || { cat "$out/progress.txt" >&2; exit 1; }
  sets=$(cat "$out"/journals/* | grep -cv fingerprint)
  awk -v file="examples/$name.toml" -v sets="$sets" -v user="$user" -v kernel="$system" \
    'BEGIN { printf "| `%s` | %d | %.0f | %.0f |\n", file, sets, user + kernel, 1000 * (user + kernel) / sets }'
done
