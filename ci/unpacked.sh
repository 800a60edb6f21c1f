#!/usr/bin/env bash
# Unpacks the archive of `make dist` elsewhere, and runs the main job, exec and the C examples from there.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Otherwise make would go on without FFmpeg.
ci/can-link.sh
rm -rf dist
make -s dist
tar -C "$work" --strip-components=1 -xzf dist/*.tar.gz
ci/demo.sh "$work/bin/uncv-transcode" "$work/demo" >/dev/null
for example in relayout packets; do
	cc "examples/c/$example.c" $(PKG_CONFIG_PATH=$work/lib/pkgconfig pkg-config --cflags --libs uncv) -o "$work/$example"
done
ci/players.sh "$work/bin/uncv-transcode" "$work/demo/master.mp4"
make -s install PREFIX="$work/in stalled" >/dev/null
XDG_CACHE_HOME=$work/cache ci/players.sh "$work/in stalled/bin/uncv-transcode" "$work/demo/master.mp4"

cd "$work"
[[ $(./packets demo/master.mp4 1 2>/dev/null) == "25 frames, "* ]]
./relayout demo/master.mp4 planar.mp4 yuv422p10le
[ "$(bin/uncv-transcode hash planar.mp4)" = "$(bin/uncv-transcode hash demo/clip.mkv)" ]
grep -q -- --layout share/man/man1/uncv-transcode.1
bash -n share/bash-completion/completions/uncv-transcode
echo "The archive works where it is unpacked, and so does an installed tree."
