package sink

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/media"
)

// Options are what the user says of an output. transcode.Options explains them.
type Options struct {
	// Path is the output's final name. It is only a name unless the medium is [NamedFile].
	Path   string
	Medium Medium
	Format string
	// FormatOptions are those of the codecs' muxer.
	FormatOptions map[string]string
	Picture       plan.Request
	// PixelFormat, unless empty, is the only one that the codec may get.
	PixelFormat string

	// Codecs may be nil, and then only our own formats can be written.
	Codecs       codec.Encoders
	Codec        string
	CodecOptions map[string]string
	// AudioCodec is an encoder's name, or empty to copy the sound where that is possible.
	AudioCodec string

	Fragment    time.Duration
	Compression media.Compression
	Reference   bool

	Limits  media.Limits
	Threads int
	// Warn hears what the codecs say while a format is chosen.
	Warn func(media.Warning)
}

func (o *Options) toStream() bool { return o.Medium == Stream }

// isNumbered reports whether the output is a file for each frame, if its format has such.
func (o *Options) isNumbered() bool { return o.Medium == NamedFile && fileio.IsNumbered(o.Path) }

// formatName returns the name of the format or else the extension, in lower case.
func (o *Options) formatName() string {
	return cmp.Or(strings.ToLower(o.Format), fileio.Extension(o.Path))
}

// chooser returns the format that a name and the options stand for, or nil if
// they stand for another. The name is a format's or an extension, in lower case.
type chooser func(name string, o *Options) (Format, error)

// choosers are tried in order. FFmpeg comes last, and takes whatever is left.
var choosers = []chooser{
	chooseCopy, chooseMP4, chooseHEIF, chooseQuickTime, chooseHeaderless, chooseRaster, chooseCoded,
}

// Choose returns the format that the options ask for.
func Choose(o *Options) (Format, error) {
	name := o.formatName()
	if name == "" && !o.toStream() {
		return nil, fault.WrongOptions("the output has no extension, so its format must be given")
	}
	var format Format
	for i := 0; format == nil; i++ {
		var err error
		if format, err = choosers[i](name, o); err != nil {
			return nil, err
		}
	}
	return format, o.suit(format.Traits())
}

// suit returns an error for an option that a format does not take.
func (o *Options) suit(t Traits) error {
	switch {
	case o.Fragment > 0 && !t.takesFragments:
		return fault.WrongOptions("only an uncompressed MP4 or QuickTime file can be fragmented this way; " +
			"a coded one takes the format option frag_duration, in microseconds")
	case o.Compression != "" && t.compressions == nil:
		return fault.WrongOptions("only a HEIF image or a TIFF can be compressed")
	case o.Compression != "" && !slices.Contains(t.compressions, o.Compression):
		return fault.WrongOptions("this output cannot be compressed with %v; it takes one of %v",
			o.Compression, t.compressions)
	case o.Reference && (!t.takesReference || o.Fragment > 0):
		return fault.WrongOptions("only a plain uncompressed MP4 can refer to its input")
	case len(o.CodecOptions) > 0 && !t.takesCodecs:
		return fault.WrongOptions("codec options need a codec")
	case len(o.FormatOptions) > 0 && !t.takesCodecs:
		return fault.WrongOptions("format options are for FFmpeg's muxers, and none writes an uncompressed output")
	case o.PixelFormat != "" && !t.takesCodecs:
		return needsCodec(o.PixelFormat)
	case o.AudioCodec != "" && !t.takesCodecs:
		return fault.WrongOptions(
			"an uncompressed output holds its sound as it is, or as PCM; an audio codec needs a video codec")
	default:
		return nil
	}
}

// wantsUncompressed reports whether the codec is none, or a name of ISO/IEC 23001-17.
func (o *Options) wantsUncompressed() bool {
	name := strings.ToLower(o.Codec)
	return name == "" || name == "uncv" || name == "unci"
}

func takesNoCodec(name string) error {
	return fault.WrongOptions("a %s output takes a layout, not a codec", name)
}
