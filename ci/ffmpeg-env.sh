#!/usr/bin/env bash
# Runs a command with Go set up for the installed FFmpeg.
#   ci/ffmpeg-env.sh go test ./...
# Each go-astiav builds against one FFmpeg major version, and go.mod names the
# one for 5.1. For any other, this derives a go.mod in build/.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)

if [ "$(go env CGO_ENABLED)" = 0 ]; then
	exec "$@"
fi
# Position-independent code serves the shared library too, so go-astiav is compiled once, not twice.
GOFLAGS="$(go env GOFLAGS) -buildmode=pie"
export GOFLAGS

supported="FFmpeg 5.1, 7, 8 and 9 are supported; CGO_ENABLED=0 builds without it."
libavcodec=$(pkg-config --modversion libavcodec 2>/dev/null) || {
	echo "FFmpeg's development files are not installed. $supported" >&2
	exit 1
}
case $libavcodec in
59.3[7-9].* | 59.[4-9]?.*) exec "$@" ;;
61.*) astiav=v0.39.0 ;;
62.*) astiav=v0.42.0 ;;
63.*)
	astiav=v0.42.0
	export CGO_CFLAGS="${CGO_CFLAGS:--O2 -g} -include $checkout/ci/ffmpeg9.h"
	;;
*)
	echo "This FFmpeg (libavcodec $libavcodec) cannot be linked: no go-astiav is known for it. $supported" >&2
	exit 1
	;;
esac

modfile=$checkout/build/astiav-$astiav.mod
if [ ! "${modfile%.mod}.sum" -nt "$checkout/go.mod" ] || [ ! "${modfile%.mod}.sum" -nt "$checkout/go.sum" ]; then
	mkdir -p "$checkout/build"
	cp "$checkout/go.mod" "$modfile"
	cp "$checkout/go.sum" "${modfile%.mod}.sum"
	go -C "$checkout" get -modfile="$modfile" "github.com/asticode/go-astiav@$astiav" || {
		rm -f "${modfile%.mod}.sum"
		exit 1
	}
fi
export UNCV_ASTIAV=$astiav
GOFLAGS="$GOFLAGS -modfile=$modfile" exec "$@"
