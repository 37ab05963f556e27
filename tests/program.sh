#!/usr/bin/env bash
# Checks what only the built program can show: Ctrl-C, progress, the examples, their reports in a browser, and the commands in the docs.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
export PATH="$root/artifacts/bin:$PATH"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$root"/examples/data/*.csv .

fail() { echo "program.sh: $*" >&2; exit 1; }

echo "Ctrl-C during a long fit"
echo old >kept.json
status=0
timeout --preserve-status -s INT -k 60 4 trajmix fit pbcseq.csv -f 'log(bili) ~ years + (years | id)' \
  --time years --serial dec --classes 3 --starts 1000000 --json kept.json >out.txt 2>error.txt || status=$?
((status == 130)) || fail "exit status $status after Ctrl-C"
[[ $(<kept.json) == old && ! -s out.txt ]] || fail "an interrupted fit wrote a result"
grep -q '^Start [0-9]* of' error.txt || fail "a long fit showed no progress"

for script in "$root"/examples/*/run.sh; do
  echo "${script#"$root"/}"
  "$script" "$scratch/reports/$(basename "$(dirname "$script")")" >out.txt || fail "the example failed"
done

echo "The examples' reports in Chromium"
mapfile -t pages < <(find reports -name report.html)
"$root/tests/browser.sh" "${pages[@]}"

for page in "$root"/docs/*.md; do
  echo "${page#"$root"/}"
  awk '/^```/ { inside = ($0 == "```sh"); next } inside' "$page" >commands.sh
  bash -e commands.sh >out.txt || fail "a command on that page failed"
done
