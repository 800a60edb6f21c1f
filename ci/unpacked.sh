#!/usr/bin/env bash
# Unpacks the archive of `make dist` elsewhere, and runs the main job and the C example from there.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

rm -rf dist
make -s dist
tar -C "$work" --strip-components=1 -xzf dist/*.tar.gz
ci/demo.sh "$work/bin/uncv-transcode" "$work/demo" >/dev/null
cc examples/c/relayout.c $(PKG_CONFIG_PATH=$work/lib/pkgconfig pkg-config --cflags --libs uncv) -o "$work/relayout"
cd "$work"
./relayout demo/master.mp4 planar.mp4 yuv422p10le
[ "$(bin/uncv-transcode hash planar.mp4)" = "$(bin/uncv-transcode hash demo/clip.mkv)" ]
grep -q -- --layout share/man/man1/uncv-transcode.1
bash -n share/bash-completion/completions/uncv-transcode
echo "The archive works where it is unpacked."
