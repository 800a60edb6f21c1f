//go:build cgo

package bindings

// FFmpeg's names for the containers that need care of their own. Where a
// demuxer has several ("mov,mp4,m4a"), it goes by the first.
const (
	formatAVI       = "avi"
	formatData      = "data"
	formatImages    = "image2"
	formatImagePipe = "image2pipe"
	formatMatroska  = "matroska"
	formatMOV       = "mov"
	formatMPEGPS    = "mpeg"
	formatMPEGTS    = "mpegts"
	formatMXF       = "mxf"
	formatNUT       = "nut"
	formatVOB       = "vob"
	formatWebM      = "webm"
	formatY4M       = "yuv4mpegpipe"
)

// FFmpeg's names for the codecs that several steps treat specially.
const (
	codecDPX  = "dpx"
	codecFFV1 = "ffv1"
	codecPFM  = "pfm"
	codecRaw  = "rawvideo"
	codecTIFF = "tiff"

	codecAV1      = "av1"
	codecH264     = "h264"
	codecHEVC     = "hevc"
	codecJPEG     = "mjpeg"
	codecJPEG2000 = "jpeg2000"
	codecVVC      = "vvc"
)
