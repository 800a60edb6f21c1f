#!/usr/bin/env bash
# Lays the built files out under a prefix. The tree works wherever it is moved.
#   ci/install.sh COMMAND LIBRARY VERSION PREFIX
set -euo pipefail
command=$1 library=$2 version=$3 prefix=$4
share=$prefix/share

mkdir -p "$prefix"/{bin,include,lib/pkgconfig} "$share"/{man/man1,doc/uncv,bash-completion/completions,zsh/site-functions,fish/vendor_completions.d}
install -m 755 "$command" "$prefix/bin/uncv-transcode"
install -m 755 "$library" "$prefix/lib/libuncv.so.1"
ln -sf libuncv.so.1 "$prefix/lib/libuncv.so"
install -m 644 bindings/plugin/uncv.h "$prefix/include/"
sed "s/@VERSION@/$version/" bindings/plugin/uncv.pc.in >"$prefix/lib/pkgconfig/uncv.pc"

"$command" man "$share/man/man1"
"$command" completion bash >"$share/bash-completion/completions/uncv-transcode"
"$command" completion zsh >"$share/zsh/site-functions/_uncv-transcode"
"$command" completion fish >"$share/fish/vendor_completions.d/uncv-transcode.fish"
cp -R README.md LICENSE docs "$share/doc/uncv/"
echo "Installed uncv-transcode and libuncv in $prefix"
