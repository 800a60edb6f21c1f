package transcode

import (
	"context"
	"io"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Codecs reads and writes all that is not uncompressed ISOBMFF or QuickTime.
// Package bindings implements it with FFmpeg.
type Codecs interface {
	Decode(ctx context.Context, request DecodeRequest) (Decoder, error)
	// Offer says what an output would take, given a request without streams.
	Offer(request EncodeRequest) (Offer, error)
	Encode(ctx context.Context, request EncodeRequest) (Encoder, error)
}

// Stream is a track on its way from a [Decoder] or to an [Encoder]. Its first
// description is that of its first packet. A movie's timecode travels as the tag "timecode".
type Stream struct {
	media.Track
	// Coding names the codec that it comes from.
	Coding string
	// Start is when the first sample is shown, in the track's timescale.
	Start int64
	// EditsIgnored means that the track's edit list has not been applied. Start
	// then counts from the time of the first stored sample.
	EditsIgnored bool
	// Rate is the nominal frames per second, and Steady whether every frame is known to keep to it.
	Rate   media.Rational
	Steady bool
	// Frames is the number of frames, or an estimate, or zero. It is 1 only if that is certain.
	Frames int64
	// PixelFormat is the one of the [Offer] that the frames for an encoder are in.
	PixelFormat pixfmt.PixelFormat
	// Conflicts say on which labels the container and the first frame's bitstream disagree.
	Conflicts []string
}

// DecodeRequest names an input.
type DecodeRequest struct {
	Name string
	// Reader is the content, and may be an [io.Seeker]. If it is nil, Name is a
	// pattern of numbered images.
	Reader io.Reader
	// Item, if set, means that Reader is no file but the bitstream of this HEIF image. Its Properties
	// configure the decoder, and its Picture has the size and the labels that the file states.
	Item *media.Item
	// Skip lists tracks that the caller reads itself.
	Skip []media.TrackID
	// PictureOnly leaves out all but video, and SkipSound the sound.
	PictureOnly, SkipSound bool
	// FirstFrameOnly means that only the labels are wanted.
	FirstFrameOnly bool
	// KeepCodedSound leaves lossy sound as it is, in entries that only an [Encoder] understands.
	KeepCodedSound bool
	// KeepCodedVideo does the same for video, for the codec "copy". Its descriptions have a picture too.
	// Frames come as they are stored, and each has the time of the one that is shown in its place.
	KeepCodedVideo bool
	// IgnoreEdits asks for all the stored samples of an MP4 or QuickTime file. See [Stream.EditsIgnored].
	IgnoreEdits bool
	// Fields, if set, is what the caller takes the frames to be, whatever their labels.
	// It decides which rows share the chroma of 4:1:0 and 4:4:0, and changes no label.
	Fields *media.Fields
	// Rate is that of images.
	Rate          media.Rational
	AllowExternal bool
	Limits        media.Limits
	Threads       int
	Warn          func(media.Warning)
	// Hold hears of each thing in the input that the decoder does not hand over,
	// when it opens and as it reads. If it is nil, each is a loss for Warn.
	Hold func(media.Extra)
	// Metadata gets the Exif and XMP of an image file while it is opened, as the items of a HEIF
	// file would hold them. They do not turn the picture: its orientation does. If it is nil, they go to Hold.
	Metadata func(item media.Item, data []byte)
}

// Decoder gives frames, PCM sound and timed text.
type Decoder interface {
	Movie() media.Movie
	Streams() []Stream
	// Next returns a packet and the index of its stream, or [io.EOF]. Times count
	// from the stream's start. The data is valid until the next call.
	Next() (stream int, p media.Packet, err error)
	Close() error
}

// EncodeRequest describes an output.
type EncodeRequest struct {
	// Path is where to write, and tells the format unless Format does. If Writer
	// is set the output goes there instead, without seeking.
	Path   string
	Writer io.Writer
	// WriterAt, if set, is the same output as Writer, for an encoder that seeks. It may be an [io.ReaderAt] too.
	WriterAt io.WriterAt
	Format   string
	// Numbered means that the last element of Path is a pattern such as f%04d.png.
	Numbered bool

	Codec        string
	CodecOptions map[string]string
	AudioCodec   string
	// FormatOptions are those of the muxer.
	FormatOptions map[string]string

	Movie   media.Movie
	Streams []Stream
	Threads int
	Warn    func(media.Warning)
}

// Offer is what an output takes.
type Offer struct {
	Codec        string
	PixelFormats []pixfmt.PixelFormat
	// WholeChroma means that the encoder needs a size that the chroma subsampling divides.
	WholeChroma bool
	// Still means that each file holds one image.
	Still bool
	// SingleVideo means that there is room for one video track only.
	SingleVideo bool
	// Untimed means that samples get no times: every track starts at zero and has no gaps.
	Untimed bool
	// HoldsEdits means that the output can hide the ends of coded sound, and HoldsPCM that it takes PCM.
	HoldsEdits, HoldsPCM bool
}

// Encoder takes samples whose times are those at which they are shown.
type Encoder interface {
	// Carries reports whether the output has a place for a stream. The encoder
	// has warned of those that it has not.
	Carries(stream int) bool
	// WriteFrame calls fill with the place for the frame's bytes, in its picture's layout.
	WriteFrame(stream int, s media.Sample, fill func(io.WriterAt) error) error
	WritePacket(stream int, p media.Packet) error
	// Finish completes the output. Close only frees, and is always needed.
	Finish() error
	Close() error
}
