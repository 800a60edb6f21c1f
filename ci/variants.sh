#!/usr/bin/env bash
# Tests the builds that `make test` does not, and what is handed to users.
set -euo pipefail
cd "$(dirname "$0")/.."

go test -race ./demux ./mux ./transcode ./examples/... ./internal/serve
go test -race -run TestAnyRange ./internal/view
CGO_ENABLED=0 go test -tags noasm ./native/... ./cmd/...
for target in linux/386 linux/arm64 darwin/arm64 windows/amd64; do
	CGO_ENABLED=0 GOOS=${target%/*} GOARCH=${target#*/} go build -o /dev/null ./cmd/uncv-transcode
done
CGO_ENABLED=0 ci/outside.sh
ci/outside.sh
ci/unlinked.sh
ci/unpacked.sh
