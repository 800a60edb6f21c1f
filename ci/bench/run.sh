#!/usr/bin/env bash
# Measures the command and the kernels beside their peers, and prints Markdown tables.
#   ci/bench/run.sh COMMAND [SECTION...]     sections: jobs codecs memory sizes kernels
# It needs 12 GiB in /dev/shm, an idle machine, and root for the Debian 13 peers.
set -euo pipefail
cd "$(dirname "$0")/../.."
command=$(realpath "$1")
shift
ci/packages.sh demo
folder=$(mktemp -d /dev/shm/uncv-bench.XXXXXX)
trap 'rm -rf "$folder"' EXIT
go build -o build/bench ./ci/bench

if [ "$(id -u)" != 0 ]; then
	echo "Not root: FFmpeg 7.1 and libheif are left out." >&2
	build/bench -command "$command" -folder "$folder" "$@"
	exit
fi
root=${UNCV_ROOTS:-/var/cache/uncv-roots}/trixie
ci/root.sh trixie sh -c \
	'cc -O2 ci/bench/libheif/decode.c -o /usr/local/bin/time-libheif $(pkg-config --cflags --libs libheif)'
unshare --mount bash -euc 'mount --rbind /dev "$1/dev" && shift && exec "$@"' bench "$root" \
	build/bench -command "$command" -folder "$folder" -root "$root" "$@"
