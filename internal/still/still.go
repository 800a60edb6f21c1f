// Package still reads the headers of the image files whose pixels FFmpeg decodes. It finds
// their metadata, and what the decoder will drop or change without saying so.
//
// Damage is left for the decoder to find: a reader here stops where it cannot go on.
package still

import (
	"fmt"

	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Header is what one image file says beside its pixels. It shares no memory with the file.
type Header struct {
	// Metadata is its Exif and XMP, which no longer turn the picture. Orientation does.
	Metadata    []raster.Metadata
	Orientation media.Orientation
	// Tags are its texts. If HasAllTags is set, the decoder's only repeat them, or the Exif.
	Tags       []media.Tag
	HasAllTags bool

	// These are labels that some versions of FFmpeg pass over.
	Colour       media.Colour
	ICCProfile   []byte
	Mastering    *media.MasteringDisplay
	ContentLight *media.ContentLight
	// HasInks means that any profile is of inks, and so not of what the decoder gives.
	HasInks bool

	// Depths are the bits of the components, and IsFloat means that they are floats, where it
	// depends on the version of FFmpeg whether the decoder has a format for them.
	Depths  []int
	IsFloat bool

	// Extras is what the decoder drops. Warnings with the subject [media.SubjectValues] tell what it alters.
	Extras   []media.Extra
	Warnings []media.Warning

	// Tail is what a JPEG says of the bytes that follow it.
	Tail Tail
}

// Alteration says how the values have changed if the decoder has given them in a layout, or nothing.
func (h *Header) Alteration(layout pixfmt.Layout) string {
	given := layout.Planes()[0]
	if h.IsFloat && given.Format != pixfmt.Float {
		return fmt.Sprintf("FFmpeg's decoder makes %d-bit integers of the floats", given.Bits)
	}
	for _, bits := range h.Depths {
		if bits != given.Bits && given.Type != pixfmt.Palette {
			return fmt.Sprintf("FFmpeg's decoder gives the %d-bit values as %d-bit ones", bits, given.Bits)
		}
	}
	return ""
}

// readers are by FFmpeg's names for the codings.
var readers = map[string]func(*reading, []byte) error{
	"apng":     readPNG,
	"bmp":      readBMP,
	"exr":      readEXR,
	"gif":      readGIF,
	"hdr":      readRadiance,
	"jpeg2000": readJPEG2000,
	"jpegls":   readJPEG,
	"jpegxl":   readJPEGXL,
	"mjpeg":    readJPEG,
	"png":      readPNG,
	"psd":      readPSD,
	"sgi":      readSGI,
	"targa":    readTGA,
	"webp":     readWebP,
}

// Knows reports whether [Read] has a reader for a coding.
func Knows(coding string) bool { return readers[coding] != nil }

// Read reads a whole file of a coding that it [Knows]. It fails if the decoder would give a wrong picture, or none.
func Read(coding string, file []byte, limits media.Limits) (*Header, error) {
	r := &reading{limits: limits}
	r.Colour = media.UnspecifiedColour()
	if err := readers[coding](r, file); err != nil {
		return nil, err
	}
	r.finishMetadata()
	r.Extras = raster.Abridged(r.Extras, "parts of the header")
	return &r.Header, limits.Check(media.LimitMetadataBytes, r.size())
}

// reading is a header while it is filled in.
type reading struct {
	Header
	limits media.Limits
	exif   exif.Block
	xmp    []exif.XMP
	// resolution and press are what the file has outside its Exif, and travels inside it.
	// The second is the IPTC record and Photoshop's resources.
	resolution, press ifd.Directory
	// isTurnedAlready means that the format has an orientation of its own, which the decoder applies.
	isTurnedAlready bool
}

// size counts the bytes that the header keeps.
func (r *reading) size() int64 {
	size := int64(len(r.ICCProfile))
	for _, m := range r.Metadata {
		size += int64(len(m.Data))
	}
	return size
}

// drops lists something that the decoder passes over, with its value in words.
func (r *reading) drops(name, value string) {
	r.Extras = append(r.Extras, raster.Property(name, value))
}

func (r *reading) dropsBytes(name string, content []byte) { r.drops(name, text.Digest(content)) }

// alters tells how the decoder's values are not all those of the file.
func (r *reading) alters(format string, args ...any) {
	message := "FFmpeg's decoder " + fmt.Sprintf(format, args...)
	r.Warnings = append(r.Warnings, media.Warning{Loss: true, Subject: media.SubjectValues, Message: message})
}

// note tells of a change that loses nothing.
func (r *reading) note(format string, args ...any) {
	r.Warnings = append(r.Warnings, media.Warning{Message: fmt.Sprintf(format, args...)})
}

func (r *reading) addTag(key, value string) {
	const most = 1024
	switch {
	case value == "":
	case len(r.Tags) < most:
		r.Tags = append(r.Tags, media.Tag{Key: key, Value: value})
	default:
		r.dropsBytes(fmt.Sprintf("the text %q", key), []byte(value))
	}
}

// cannotRead refuses a valid file.
func cannotRead(format string, args ...any) error {
	return fmt.Errorf("%w: FFmpeg cannot read %s", media.ErrUnsupported, fmt.Sprintf(format, args...))
}
