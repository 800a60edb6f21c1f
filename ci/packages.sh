#!/usr/bin/env bash
# Installs the Debian packages that the named roles need, if any are missing.
#   ci/packages.sh build demo test readers roots run
set -euo pipefail

packages_for() {
	case $1 in
	build) echo gcc libc6-dev make pkgconf libav{codec,device,filter,format,util}-dev libsw{resample,scale}-dev ;;
	demo) echo ffmpeg ;;
	test) echo ffmpeg mpv mediainfo git ca-certificates libtiff-tools gdal-bin python3-{av,tifffile,numpy,astropy} libimage-exiftool-perl ;;
	readers) echo libheif-examples libheif-dev gstreamer1.0-{tools,plugins-base,plugins-good} ;;
	roots) echo debootstrap util-linux ;;
	run) echo ffmpeg ;;
	*) echo "unknown role: $1" >&2 && return 2 ;;
	esac
}

wanted=$(for role in "$@"; do packages_for "$role" || exit; done)
if ! command -v apt-get >/dev/null; then
	echo "This is not Debian. If a step fails, install the equivalents of:" $wanted >&2
	exit 0
fi

missing=()
for package in $wanted; do
	dpkg-query -W -f '${Status}\n' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
done
[ ${#missing[@]} -gt 0 ] || exit 0

echo "Installing missing Debian packages: ${missing[*]}" >&2
as_root=()
[ "$(id -u)" = 0 ] || as_root=(sudo)
"${as_root[@]}" apt-get update -qq >&2
log=$(mktemp)
trap 'rm -f "$log"' EXIT
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
	-o Dpkg::Options::=--force-unsafe-io "${missing[@]}" >"$log" 2>&1 || {
	cat "$log" >&2
	exit 1
}
