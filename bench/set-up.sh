#!/usr/bin/env bash
# Builds what a benchmark needs in artifacts/bench, and prints its path.
#   set-up.sh release COMMIT   that commit's native program
#   set-up.sh packages         a folder with our R package in R, and our Python package in the environment python
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
folder=$PWD/artifacts/bench/${2:-$1}

case $1 in
  release)
    if [[ ! -x $folder/artifacts/bin/trajmix ]]; then
      mkdir -p "$folder"
      git archive "$2" | tar -x -C "$folder" ||
        { echo "This copy lacks the commit $2. Give the release's program with --release." >&2; exit 2; }
      "$folder/build.sh" build >&2
    fi
    echo "$folder/artifacts/bin/trajmix"
    ;;
  packages)
    command -v R >/dev/null || { echo "This report needs R, with the package jsonlite." >&2; exit 2; }
    rm -rf "$folder"
    mkdir -p "$folder/R"
    {
      ./build.sh pack
      R CMD INSTALL -l "$folder/R" artifacts/packages/trajmix_*.tar.gz
      python3 -m venv --system-site-packages "$folder/python"
      "$folder/python/bin/pip" install artifacts/packages/*.whl
    } >&2
    echo "$folder"
    ;;
esac
