#!/usr/bin/env bash
# Builds the C library, and prints the folder that holds its lib and include. TRAJMIX_LIBRARY names such a folder to use instead.
set -euo pipefail
if [[ -n ${TRAJMIX_LIBRARY:-} ]]; then
  [[ -f $TRAJMIX_LIBRARY/lib/libtrajmix.so ]] || { echo "TRAJMIX_LIBRARY is $TRAJMIX_LIBRARY, which has no lib/libtrajmix.so." >&2; exit 2; }
  cd "$TRAJMIX_LIBRARY" && pwd
  exit
fi
cd "$(dirname "${BASH_SOURCE[0]}")/.."
./build.sh library >&2
echo "$PWD/artifacts/native"
