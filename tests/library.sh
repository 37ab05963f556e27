#!/usr/bin/env bash
# Compiles and runs the C example and tests/library.c against the built library. The example must print the program's model.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
library=$root/artifacts/native
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() { echo "library.sh: $*" >&2; exit 1; }
compile() {
  "$(command -v gcc || command -v clang)" -std=c99 -Wall -Wextra -Wpedantic -Werror "$1" -o "$2" \
    -I"$library/include" -L"$library/lib" -ltrajmix -Wl,-rpath,"$library/lib"
}

compile "$root/tests/library.c" checks
./checks || fail "a check in library.c failed"

compile "$root/native/examples/fit.c" example
./example "$root/examples/data/pbcseq.csv" >example.json 2>progress.txt || fail "the example failed: $(<progress.txt)"
"$root/artifacts/bin/trajmix" fit "$root/examples/data/pbcseq.csv" --time years --classes 2 --family t --serial dec \
  -f 'cbind(log(bili), log(albumin)) ~ years + sex + drug + age + (years | id)' --json program.json >printed.txt 2>&1
cmp <(sed '/^  "run"/,$d' example.json) <(sed '/^  "run"/,$d' program.json) || fail "the example's model is not the program's"

if [[ $(uname -m) == x86_64 ]] && command -v qemu-x86_64 >/dev/null; then
  status=0
  qemu-x86_64 -cpu Penryn ./example "$root/examples/data/pbcseq.csv" >example.json 2>error.txt || status=$?
  if ((status != 3)) || ! grep -q 'processor lacks' error.txt; then fail "an old processor got status $status: $(<error.txt)"; fi
fi
