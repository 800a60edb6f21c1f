#!/usr/bin/env bash
# Takes a sample clip to uncv and back, and shows that nothing changed.
#   ci/demo.sh COMMAND FOLDER
set -euo pipefail
PATH=$(cd "$(dirname "$1")" && pwd):$PATH
mkdir -p "$2"
cd "$2"

show() {
	printf '\n$ %s\n' "$*"
	"$@"
}

if [[ $(uncv-transcode --version) == *"without FFmpeg"* ]]; then
	echo "This build has no codecs, so the clip is five frames of noise, and it goes to QuickTime and back."
	head -c $((640 * 360 * 2 * 5)) /dev/urandom >clip.yuv
	show uncv-transcode -y --input-layout 2vuy --size 640x360 clip.yuv master.mp4
	show uncv-transcode info master.mp4
	show uncv-transcode -y master.mp4 back.mov
	show uncv-transcode -y --layout 2vuy back.mov back.yuv
	show cmp clip.yuv back.yuv
	echo "The bytes of clip.yuv and back.yuv match."
	exit
fi

ffmpeg -v error -y -f lavfi -i testsrc2=size=640x360:rate=25:duration=2 -f lavfi -i sine=sample_rate=48000:duration=2 \
	-pix_fmt yuv422p10le -color_primaries bt709 -color_trc bt709 -colorspace bt709 -c:v ffv1 -c:a pcm_s24le clip.mkv
show uncv-transcode -y --layout v210 clip.mkv master.mp4
show uncv-transcode info master.mp4
show uncv-transcode -y master.mp4 back.mkv
show uncv-transcode verify clip.mkv back.mkv

digests() { ffmpeg -v error -i "$1" -an -f framemd5 - | awk '!/^#/ { print $NF }'; }
[ "$(digests clip.mkv)" = "$(uncv-transcode hash master.mp4 | cut -d' ' -f2)" ]
[ "$(digests clip.mkv)" = "$(digests back.mkv)" ]
echo "FFmpeg agrees: the frames of clip.mkv, master.mp4 and back.mkv match."

# Where this cannot work, it says why.
show uncv-transcode exec ffprobe -hide_banner master.mp4 2>&1 || true

uncv-transcode -y --quiet --start 25 --frames 1 master.mp4 frame.png 2>frame.log || { cat frame.log >&2 && exit 1; }
printf '\nLook at %s/frame.png\n' "$2"
