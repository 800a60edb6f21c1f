#!/usr/bin/env bash
# Runs every fuzzer in turn. What they find lands in the package's testdata/fuzz, to be committed with its fix.
#   ci/fuzz.sh [DURATION]
set -euo pipefail
cd "$(dirname "$0")/.."
grep -rEo --include='*_test.go' '^func Fuzz\w+' . | while IFS=: read -r file declaration; do
	go test "$(dirname "$file")" -run '^$' -fuzz "^${declaration#func }\$" -fuzzminimizetime 50x -fuzztime "${1:-5m}"
done
