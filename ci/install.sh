#!/usr/bin/env bash
# Lays the built files out under a prefix. The tree works wherever it is moved.
#   ci/install.sh BUILD VERSION PREFIX
set -euo pipefail
build=$1 version=$2 prefix=$3
command=$build/uncv-transcode
share=$prefix/share

mkdir -p "$prefix/bin" "$share"/{man/man1,doc/uncv,bash-completion/completions,zsh/site-functions,fish/vendor_completions.d}
install -m 755 "$command" "$prefix/bin/uncv-transcode"
"$command" man "$share/man/man1"
"$command" completion bash >"$share/bash-completion/completions/uncv-transcode"
"$command" completion zsh >"$share/zsh/site-functions/_uncv-transcode"
"$command" completion fish >"$share/fish/vendor_completions.d/uncv-transcode.fish"
cp -R README.md LICENSE docs "$share/doc/uncv/"

if [ ! -e "$build/libuncv.so.1" ]; then
	echo "Installed uncv-transcode, without libuncv, in $prefix"
	exit
fi
mkdir -p "$prefix"/{include,lib/pkgconfig}
install -m 755 "$build/libuncv.so.1" "$prefix/lib/"
[ ! -e "$build/libuncv-preload.so" ] || install -m 755 "$build/libuncv-preload.so" "$prefix/lib/"
ln -sf libuncv.so.1 "$prefix/lib/libuncv.so"
install -m 644 bindings/plugin/uncv.h "$prefix/include/"
sed "s/@VERSION@/$version/" bindings/plugin/uncv.pc.in >"$prefix/lib/pkgconfig/uncv.pc"
echo "Installed uncv-transcode and libuncv in $prefix"
