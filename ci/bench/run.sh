#!/usr/bin/env bash
# Measures the command and the kernels beside their peers, and prints Markdown tables.
#   ci/bench/run.sh COMMAND [SECTION...]     sections: jobs codecs view memory sizes tiff huge-tiff kernels
# It needs 12 GiB in /dev/shm, an idle machine, and root for the Debian 13 peers.
set -euo pipefail
cd "$(dirname "$0")/../.."
command=$(realpath "$1")
shift
ci/packages.sh demo test
folder=$(mktemp -d /dev/shm/uncv-bench.XXXXXX)
trap 'rm -rf "$folder"' EXIT
go build -o build/bench ./ci/bench
CGO_ENABLED=0 go build -o build/without-ffmpeg ./cmd/uncv-transcode
bench=(build/bench -command "$command" -without-ffmpeg "$PWD/build/without-ffmpeg" -folder "$folder")

if [ "$(id -u)" != 0 ]; then
	echo "Not root: FFmpeg 7.1 and libheif are left out." >&2
	"${bench[@]}" "$@"
	exit
fi
root=${UNCV_ROOTS:-/var/cache/uncv-roots}/trixie
ci/root.sh trixie sh -c \
	'cc -O2 ci/bench/libheif/decode.c -o /usr/local/bin/time-libheif $(pkg-config --cflags --libs libheif)'
unshare --mount bash -euc 'mount --rbind /dev "$1/dev" && shift && exec "$@"' bench "$root" \
	"${bench[@]}" -root "$root" "$@"
