// Package transcode runs whole jobs: converting, hashing, comparing
// and recovering files.
//
// A job takes the cheapest exact way: it copies a frame's bytes if the layouts
// agree, repacks them if the values do, and converts only if it must. Compressed
// codecs come in through [Codecs]; without them every uncompressed job still works.
package transcode

import (
	"image"
	"io"
	"time"

	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

var (
	// ErrOptions reports options that contradict each other or the files.
	ErrOptions = fault.ErrOptions
	// ErrStrict reports a loss that [Options.Strict] forbids.
	ErrStrict = fault.ErrStrict
	// ErrSameFile reports an output that is the input, by any link. One that merely exists is an [fs.ErrExist].
	ErrSameFile = fileio.ErrSameFile
	// ErrNeedsCodecs reports a job that needs [Input.Codecs]. It is a [media.ErrUnsupported].
	ErrNeedsCodecs = fault.ErrNeedsCodecs
)

// StandardStream is the path that stands for [Input.Stdin] or [Options.Stdout].
const StandardStream = fileio.StandardStream

// Input says how to read. The zero value reads uncompressed files, and is safe
// for untrusted ones.
type Input struct {
	Codecs Codecs
	Limits media.Limits
	// AllowExternal lets a file refer to any local file, and FFmpeg follow playlists and URLs.
	AllowExternal bool
	Stdin         io.Reader
	// TempFolder is where temporary files go, within [media.LimitTemporaryBytes].
	// Empty means the system's place, or beside the output.
	TempFolder string

	// Headerless, if set, describes input that is frames and nothing else. A sensor's filters
	// come with the name of a Bayer layout, or from [media.Picture.SetPattern].
	Headerless *media.Picture
	// HeaderlessOffset is the bytes before the first frame of such an input, which are passed over.
	HeaderlessOffset int64
	// Rate is the frame rate of headerless input and of still images. Zero means 25.
	Rate media.Rational

	// Track or Item chooses the picture. Zero means the first video track, else the primary item.
	Track media.TrackID
	Item  media.ItemID

	// ApplyEdits takes what the edit lists of an uncompressed file show, not all
	// that it stores. Those of a coded picture are always applied.
	ApplyEdits bool

	// Threads is how many cores to use; zero means all.
	Threads int
	// Warn hears of each warning once. It is called from the goroutine that runs the job.
	Warn func(media.Warning)
}

// Options say what [Convert] is to make.
type Options struct {
	Input

	// Format is "mp4", "heif", "mov", "raw" or an FFmpeg muxer. Empty goes by the output's extension.
	Format string
	// FormatOptions are those of an FFmpeg muxer, such as "movflags": "+faststart".
	FormatOptions map[string]string
	// Layout is that of the output. Nil keeps the input's, or picks one that holds its values.
	Layout *pixfmt.Layout
	// PixelFormat names an FFmpeg pixel format for the codec, in place of a layout.
	// It serves those that no layout describes, such as yuv410p.
	PixelFormat string
	// Codec is an FFmpeg encoder, one of the QuickTime types for a .mov, or "copy" to keep coded video as it is.
	Codec        string
	CodecOptions map[string]string
	// AudioCodec is an FFmpeg encoder, or "none". Empty copies the sound where that is possible.
	AudioCodec string

	// Start and Frames select frames of the main picture; zero frames means all the rest.
	Start, Frames int64
	// From, unless zero, is the first frame to take, in place of Start. Until, unless zero, is the first to leave out.
	From, Until Position
	// Region, unless empty, selects stored pixels.
	Region image.Rectangle
	// Components select by place in the input's layout.
	Components []int
	// Crop applies the clean aperture.
	Crop bool
	// Stored gives a codec the stored values instead of a rendered picture.
	Stored  bool
	Relabel Relabel

	// Fragment, unless zero, is the length of each fragment.
	Fragment    time.Duration
	Compression media.Compression
	// Reference makes the output point at the input's samples instead of holding them.
	Reference bool

	// Verify reads the output back and compares it before it gets its name.
	Verify bool
	// Strict turns every loss into [ErrStrict].
	Strict    bool
	Overwrite bool
	NoSync    bool
	Stdout    io.Writer
	// Progress is called after each frame, from the goroutine that runs the job.
	Progress func(Progress)
	// Report is called once, when the job has ended, whether or not it has succeeded.
	Report func(Report)
}

// Position names a frame of the main picture. At most one field is set.
type Position struct {
	// Frame counts from 0.
	Frame int64
	// Time is as a player shows it. It stands for the first frame that starts then or later.
	Time time.Duration
	// Timecode is such as "01:00:10:02". The input says whether it is drop-frame.
	Timecode string
}

// Relabel overrides labels without touching values. Nil fields change nothing.
// When RGB becomes Y'CbCr, Matrix and Range describe the result.
type Relabel struct {
	Primaries *media.Primaries
	Transfer  *media.Transfer
	Matrix    *media.Matrix
	Range     convert.Range
	Fields    *media.Fields
	Aspect    *media.Rational
	// Aperture removes the label if its width is zero.
	Aperture *media.Aperture
}

// Progress is how far a job is, or how far it got.
type Progress struct {
	// Frames counts those of the main picture. Total is zero if it is not known.
	Frames, Total int64
	// Bytes is the size of the frames so far; in a result, that of the output.
	Bytes int64
}
