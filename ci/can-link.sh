#!/usr/bin/env bash
# Succeeds if this machine can build with FFmpeg's libraries. Otherwise it says why not.
set -euo pipefail
cd "$(dirname "$0")/.."

cannot() {
	echo "$1" >&2
	exit 1
}

[ "${CGO_ENABLED:-}" != 0 ] || cannot "CGO_ENABLED is 0."
read -r compiler _ < <(go env CC)
command -v "$compiler" >/dev/null || cannot "There is no C compiler ($compiler)."
[ "$(go env CGO_ENABLED)" = 1 ] || cannot "Go has cgo turned off."
for library in libav{codec,device,filter,format,util} libsw{resample,scale}; do
	pkg-config --modversion "$library" >/dev/null 2>&1 || cannot "pkg-config does not find FFmpeg's $library."
done
# This knows the versions.
ci/ffmpeg-env.sh true
