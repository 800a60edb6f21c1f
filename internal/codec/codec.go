// Package codec is what the pipeline asks of FFmpeg, so that no stage needs cgo.
//
// These are the types of package transcode, where their fields are explained.
// The stages may not import that package, so it converts each to its twin here;
// a field that is added to one is added to the other.
package codec

import (
	"context"
	"fmt"
	"io"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Tags that carry a movie's timecode to and from a codec's container.
const (
	TimecodeTag = "timecode"
	ReelTag     = "reel_name"
)

// Copy is the name, in an encoder's place, for keeping coded video as it is.
const Copy = "copy"

// MadeFileName is the name of an input that the pipeline has made around part of an image.
// Such a file has no quirks, so anything that a decoder objects to is damage.
const MadeFileName = "a part of the image"

// ErrCodingChanges is an encoder's answer to a packet that cannot go in one track with those before it.
var ErrCodingChanges = fmt.Errorf("changes its coding midway, and to copy that is %w", media.ErrUnsupported)

// Codecs reads and writes every format that has no source or sink of its own.
type Codecs interface {
	Decoders
	Encoders
}

// Decoders is the half of [Codecs] that a source needs.
type Decoders interface {
	Decode(ctx context.Context, request DecodeRequest) (Decoder, error)
}

// Encoders is the half of [Codecs] that a sink needs.
type Encoders interface {
	Offer(request EncodeRequest) (Offer, error)
	Encode(ctx context.Context, request EncodeRequest) (Encoder, error)
}

// Stream is a track with what a codec needs to know beside it.
type Stream struct {
	media.Track
	Coding       string
	Start        int64
	EditsIgnored bool
	Rate         media.Rational
	Steady       bool
	Frames       int64
	PixelFormat  pixfmt.PixelFormat
	Conflicts    []string
}

// DecodeRequest names an input.
type DecodeRequest struct {
	Name                   string
	Reader                 io.Reader
	Item                   *media.Item
	Skip                   []media.TrackID
	PictureOnly, SkipSound bool
	FirstFrameOnly         bool
	KeepCodedSound         bool
	KeepCodedVideo         bool
	IgnoreEdits            bool
	Fields                 *media.Fields
	Rate                   media.Rational
	AllowExternal          bool
	Limits                 media.Limits
	Threads                int
	Warn                   func(media.Warning)
	Hold                   func(media.Extra)
	Metadata               func(item media.Item, data []byte)
}

// Decoder gives frames, PCM sound and timed text.
type Decoder interface {
	Movie() media.Movie
	Streams() []Stream
	Next() (stream int, p media.Packet, err error)
	Close() error
}

// EncodeRequest describes an output.
type EncodeRequest struct {
	Path          string
	Writer        io.Writer
	WriterAt      io.WriterAt
	Format        string
	Numbered      bool
	Codec         string
	CodecOptions  map[string]string
	AudioCodec    string
	FormatOptions map[string]string
	Movie         media.Movie
	Streams       []Stream
	Threads       int
	Warn          func(media.Warning)
}

// Offer is what an output takes.
type Offer struct {
	Codec                string
	PixelFormats         []pixfmt.PixelFormat
	WholeChroma          bool
	Still                bool
	SingleVideo          bool
	Untimed              bool
	HoldsEdits, HoldsPCM bool
}

// Encoder takes samples whose times are those at which they are shown.
type Encoder interface {
	Carries(stream int) bool
	WriteFrame(stream int, s media.Sample, fill func(io.WriterAt) error) error
	WritePacket(stream int, p media.Packet) error
	Finish() error
	Close() error
}
