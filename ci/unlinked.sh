#!/usr/bin/env bash
# Checks that make says so, and makes the cgo-free command, where FFmpeg cannot be linked.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# expect WORDS COMMAND... runs a command that must succeed and say the words.
expect() {
	"${@:2}" >"$work/said" 2>&1 && grep -qF -- "$1" "$work/said" && return
	echo "Expected \"$1\" from ${*:2}, but got:" >&2
	cat "$work/said" >&2
	exit 1
}

# These stand for the pkg-config of Ubuntu 24.04, and of a system without FFmpeg.
mkdir "$work"/{6.1,none}
printf '#!/bin/sh\necho 60.31.102\n' >"$work/6.1/pkg-config"
printf '#!/bin/sh\nexit 1\n' >"$work/none/pkg-config"
chmod +x "$work"/*/pkg-config
make=(make BUILD="$work/build" PREFIX="$work/tree")

PATH=$work/6.1:$PATH expect "(libavcodec 60.31.102) cannot be linked" "${make[@]}" install
expect "without FFmpeg" "$work/tree/bin/uncv-transcode" --version
expect "serve" sh -c '! "$0" exec ffmpeg' "$work/tree/bin/uncv-transcode"
PATH=$work/none:$PATH expect "does not find FFmpeg's libavcodec" "${make[@]}" demo
CC=no-such-compiler expect "There is no C compiler" "${make[@]}" dist
echo "Without FFmpeg, make gives the cgo-free command."
