#!/usr/bin/env bash
# Tests the builds that `make unit` does not, and what is handed to users.
set -euo pipefail
cd "$(dirname "$0")/.."

ci/ffmpeg-env.sh go test -race ./demux ./mux ./transcode ./examples/...
CGO_ENABLED=0 go test -tags noasm ./native/... ./cmd/...
if [ "$(go env GOHOSTOS)$(go env GOHOSTARCH)" = linuxamd64 ]; then
	CGO_ENABLED=0 GOARCH=386 go test ./...
fi
for target in linux/arm64 darwin/arm64 windows/amd64; do
	CGO_ENABLED=0 GOOS=${target%/*} GOARCH=${target#*/} go vet ./cmd/...
done
CGO_ENABLED=0 ci/outside.sh
ci/outside.sh
ci/unpacked.sh
