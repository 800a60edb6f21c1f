#!/usr/bin/env bash
# Type-checks and lints all code, with and without cgo, and checks that generated files are current.
set -euo pipefail
cd "$(dirname "$0")/.."

linter_version=v2.15.0
tools=${XDG_CACHE_HOME:-$HOME/.cache}/uncv/golangci-lint-$linter_version
if [ ! -x "$tools/golangci-lint" ]; then
	echo "Installing golangci-lint $linter_version in $tools" >&2
	GOBIN=$tools go install "github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$linter_version"
fi

for cgo in 1 0; do
	export CGO_ENABLED=$cgo
	ci/ffmpeg-env.sh go build ./...
	ci/ffmpeg-env.sh go vet ./...
	ci/ffmpeg-env.sh "$tools/golangci-lint" run ./...
done
unset CGO_ENABLED
(cd native/internal/vector/gen && "$tools/golangci-lint" run ./...)
go mod tidy -diff

generated() { cat native/internal/vector/*.s native/internal/vector/*_amd64.go | cksum; }
committed=$(generated)
go generate ./native/...
[ "$(generated)" = "$committed" ] || { echo "The assembly was out of date; commit what go generate has made." >&2 && exit 1; }
