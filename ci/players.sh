#!/usr/bin/env bash
# Has mpv and PyAV read a file's first frame through exec, and compares it with our hash.
#   ci/players.sh COMMAND FILE
# FFmpeg's rows of the frame must need no padding.
set -euo pipefail
command=$1 file=$2
frame=$(mktemp)
trap 'rm -f "$frame"' EXIT

want=$("$command" hash "$file" | awk 'NR == 1 { print $2 }')
judge() {
	[ "$(md5sum <"$frame")" = "$want  -" ] || { echo "$1 did not get the first frame of $file" >&2 && exit 1; }
}

"$command" exec mpv --no-config --msg-level=all=error --no-audio --frames=1 --of=rawvideo --ovc=rawvideo --o="$frame" "$file"
judge mpv

"$command" exec /usr/bin/python3 - "$file" >"$frame" <<'END'
import av, sys
with av.open(sys.argv[1]) as container:
    for plane in next(container.decode(video=0)).planes:
        sys.stdout.buffer.write(plane)
END
judge PyAV
