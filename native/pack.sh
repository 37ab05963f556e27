#!/usr/bin/env bash
# Leaves the C library, the R package and the Python wheel in artifacts/packages. All three hold the library as built on this machine.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
TRAJMIX_LIBRARY=$(native/build.sh)
export TRAJMIX_LIBRARY
packages=$PWD/artifacts/packages
version=$(sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' Directory.Build.props)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir -p "$packages"
archive() { tar -czf "$1" --owner=0 --group=0 -C "$stage" "$2"; }

c_package=$packages/libtrajmix-$version-linux-$(uname -m).tar.gz
cp -R "$TRAJMIX_LIBRARY" "$stage/libtrajmix"
archive "$c_package" libtrajmix

# An R package is a plain archive, so making one does not need R.
cp -R native/R "$stage/trajmix"
(cd "$stage/trajmix" && ./cleanup)
mkdir "$stage/trajmix/tools"
cp "$c_package" "$stage/trajmix/tools/libtrajmix.tar.gz"
echo "Packaged: $(date -u '+%F %T') UTC; trajmix" >>"$stage/trajmix/DESCRIPTION"
archive "$packages/trajmix_$version.tar.gz" trajmix

if python3 -c 'import tomllib' 2>/dev/null; then
  python3 -B native/python/wheel_backend.py "$packages"
else
  echo "The Python wheel was not made, since that needs python3 3.11 or later." >&2
fi
