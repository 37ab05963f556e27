#!/usr/bin/env bash
# Loads each report given in headless Chromium. Its script must run, every plot must be drawn, and the console must stay empty.
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

flags=(--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync)
# Chromium refuses to start as root with its sandbox.
((EUID != 0)) || flags+=(--no-sandbox)

fail() { echo "browser.sh: $page: $*" >&2; exit 1; }
count() { grep -o "$1" "$scratch/dom.html" | wc -l; }

(($#)) || { echo "Usage: tests/browser.sh REPORT.html ..." >&2; exit 2; }
for page in "$@"; do
  "${CHROMIUM:-chromium}" "${flags[@]}" --user-data-dir="$scratch/profile" --enable-logging=stderr --dump-dom "file://$(realpath "$page")" \
    >"$scratch/dom.html" 2>"$scratch/log.txt" || fail "Chromium could not load it"
  plots=$(count '<figure ')
  ((plots > 0)) || fail "there is no plot"
  (($(count '<svg ') == plots)) || fail "a plot is not drawn"
  (($(count '<button title="Save this plot">') == plots)) || fail "the script did not give every plot its button"
  ! grep CONSOLE "$scratch/log.txt" || fail "the console has messages"
done
