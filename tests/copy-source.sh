#!/usr/bin/env bash
# Copies the source as it stands, without what was built from it, to a new folder.
set -euo pipefail
mkdir "$1"
tar -c -C "$(dirname "${BASH_SOURCE[0]}")/.." --exclude=./.git --exclude=./artifacts . | tar -x -C "$1"
