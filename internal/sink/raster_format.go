package sink

import (
	"fmt"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// rasterOutputs are the image formats that are written without codecs. Each must be an input too.
var rasterOutputs = []*rasterOutput{
	&tiffOutput,
	&dpxOutput,
	&npyOutput,
}

// rasterOutput is all that the sink needs to know of one format of package raster.
type rasterOutput struct {
	// names are its extensions, which are also its names for [Options.Format].
	names []string
	// title names a file of it in a sentence, as "a TIFF file" does.
	title string
	// holdsFrames means that one file can hold many frames.
	holdsFrames bool
	// scattersHeaders means that each of those has its own.
	scattersHeaders bool
	// mayKeep lists the kinds of thing that it has a place for, such as labels, tags and
	// a timecode. Reading the file back shows which of them it has kept.
	mayKeep      []account.Kind
	compressions []media.Compression
	// codecsWriteIt means that FFmpeg has an encoder too, which gets the job if any option is meant for one.
	codecsWriteIt bool

	target plan.Target
	// fit leads a draft to the picture that the writer gets. Reading the file must
	// give its size and its planes again; [retype] is for kinds that would change.
	fit       func(s *source.Stream, d *plan.Draft) error
	newWriter func(file rasterFile) (raster.Writer, error)
}

// rasterFile is one file that a [raster.Writer] is to make.
type rasterFile struct {
	// to takes bytes at any offset, from many goroutines.
	to     io.WriterAt
	header raster.Header
	// scratch is empty, and the sink closes it.
	scratch *fileio.Spool
	// frames is how many are expected. It may be an estimate, or zero if nothing is known.
	frames  int64
	options *Options
}

// rasterFormat is one of rasterOutputs, with the user's options.
type rasterFormat struct {
	*rasterOutput
	options *Options
}

func chooseRaster(name string, o *Options) (Format, error) {
	i := slices.IndexFunc(rasterOutputs, func(r *rasterOutput) bool { return slices.Contains(r.names, name) })
	isForEncoder := o.Codec != "" || len(o.CodecOptions) > 0 || o.PixelFormat != "" || o.AudioCodec != ""
	switch {
	case i < 0 || isForEncoder && rasterOutputs[i].codecsWriteIt:
		return nil, nil
	case o.Codec != "":
		return nil, takesNoCodec("." + name)
	default:
		return rasterFormat{rasterOutput: rasterOutputs[i], options: o}, nil
	}
}

func (f rasterFormat) Traits() Traits {
	return Traits{
		Picture:         source.ComposedWithAlpha,
		Sound:           source.SoundCoded,
		LossesShowLate:  true,
		ScattersHeaders: f.scattersHeaders,
		compressions:    f.compressions,
	}
}

// subjectKinds is what the account calls the meaning of a picture's components.
const subjectKinds = "component types"

// retype gives a draft's components the kinds that they will have when the output
// is read, in stored order. If that is a change, it is a loss, though not of values.
func retype(d *plan.Draft, kinds []media.ComponentKind) error {
	before := d.Picture.Layout
	if err := d.Retype(kinds); err != nil {
		return err
	}
	if after := d.Picture.Layout; !after.Equal(before) {
		message := fmt.Sprintf("the output does not say what its components are: %s will be read as %s",
			typesInWords(before), typesInWords(after))
		// Bands that are all monochrome have no meaning to lose.
		hadMeaning := anyComponent(before, func(c pixfmt.Component) bool { return c.Type != pixfmt.Monochrome })
		d.Warnings = append(d.Warnings, media.Warning{Loss: hadMeaning, Message: message, Subject: subjectKinds})
	}
	return nil
}

func typesInWords(l pixfmt.Layout) string {
	var words []string
	for _, c := range l.Components {
		words = append(words, c.Type.String())
	}
	return account.FirstFew(words)
}
