#!/usr/bin/env bash
# Builds and runs a program in a module of its own, which gets this one from a git URL.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
module=github.com/uncv-go/uncv
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# A repository of the files as they are now, whether committed or not.
git init -q -b main "$work/uncv"
git -C "$work/uncv" --work-tree="$checkout" add -A
git -C "$work/uncv" -c user.name=ci -c user.email=ci@localhost commit -qm "$(date +%s%N)"
export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.file://$work/uncv.insteadOf" GIT_CONFIG_VALUE_0="https://$module" GOPRIVATE=$module GIT_ALLOW_PROTOCOL=file

astiav=$("$checkout/ci/ffmpeg-env.sh" sh -c 'echo "${UNCV_ASTIAV:-}"')
CGO_CFLAGS=$("$checkout/ci/ffmpeg-env.sh" go env CGO_CFLAGS)
GOFLAGS=$("$checkout/ci/ffmpeg-env.sh" go env GOFLAGS | sed 's/ -modfile=.*//')
export CGO_CFLAGS GOFLAGS

mkdir "$work/program"
cd "$work/program"
cp "$checkout"/ci/outside/*.go "$checkout/go.sum" .
go mod init example.com/program 2>/dev/null
go get "$module@$(git -C "$work/uncv" rev-parse HEAD)" ${astiav:+"github.com/asticode/go-astiav@$astiav"}
go run -mod=mod .
