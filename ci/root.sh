#!/usr/bin/env bash
# Runs a command on this checkout inside another Debian release. Needs root.
#   ci/root.sh trixie make test
# The root is built on first use and kept in $UNCV_ROOTS. It borrows this
# machine's Go, its caches and $UNCV_CORPUS.
set -euo pipefail

suite=$1
shift
checkout=$(cd "$(dirname "$0")/.." && pwd)
root=${UNCV_ROOTS:-/var/cache/uncv-roots}/$suite

debian_mirror() {
	apt-get indextargets --no-release-info --format '$(REPO_URI) $(RELEASE)' |
		awk -v release="$(. /etc/os-release && echo "$VERSION_CODENAME")" \
			'$2 == release && $1 ~ /\/debian\/?$/ && !found { print $1; found = 1 }'
}

if [ ! -e "$root/.complete" ]; then
	"$checkout/ci/packages.sh" roots
	mirror=$(debian_mirror)
	[ -n "$mirror" ] || { echo "apt's configuration names no Debian mirror" >&2 && exit 1; }
	echo "Building a Debian $suite root in $root" >&2
	rm -rf --one-file-system "$root"
	mkdir -p "$root"
	# An older debootstrap has no script by a newer suite's name; sid's serves all.
	unshare --mount debootstrap --variant=minbase "$suite" "$root" "$mirror" sid >"$root.log" 2>&1 || {
		tail -n 20 "$root.log" >&2
		exit 1
	}
	touch "$root/.complete"
fi

for file in /etc/resolv.conf /etc/hosts; do cp -L "$file" "$root$file"; done
# The root uses this machine's mirror, so it takes this machine's apt settings for it.
apt-config dump --no-empty Acquire | grep -E '^Acquire::(Check-|https?::Proxy)' >"$root/etc/apt/apt.conf.d/90host" || true
mkdir -p "$root/etc/ssl"
cp -L /etc/ssl/certs/ca-certificates.crt "$root/etc/ssl/host-certificates.crt"

GOROOT=$(go env GOROOT) GOMODCACHE=$(go env GOMODCACHE) GOPROXY=$(go env GOPROXY)
export GOROOT GOMODCACHE GOPROXY
mkdir -p "$GOMODCACHE"

# The mounts live in a namespace of their own, so they end with the command.
exec unshare --mount bash -euc '
	root=$1 checkout=$2
	shift 2
	for folder in /proc /dev "$checkout" "$GOROOT" "$GOMODCACHE" ${UNCV_CORPUS:+"$UNCV_CORPUS"}; do
		mkdir -p "$root$folder"
		mount --rbind "$folder" "$root$folder"
	done
	exec chroot "$root" env -i -C "$checkout" HOME=/root LANG=C.UTF-8 \
		PATH="$GOROOT/bin:/usr/sbin:/usr/bin" SSL_CERT_FILE=/etc/ssl/host-certificates.crt \
		GOMODCACHE="$GOMODCACHE" GOPROXY="$GOPROXY" GOFLAGS=-buildvcs=false UNCV_CORPUS="${UNCV_CORPUS:-}" \
		bash -euc "ci/packages.sh build test readers && exec \"\$@\"" root "$@"
' root "$root" "$checkout" "$@"
