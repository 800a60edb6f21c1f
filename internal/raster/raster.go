// Package raster is what the image formats in its folders have in common. Such a
// file is a header and a layout, so each format only turns its header into a
// picture and a range of bytes, and back. None of them needs cgo.
package raster

import (
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// Format is one kind of image file, as an input.
type Format struct {
	// Name is what reports call it, such as "tiff". Title is for people.
	Name, Title string
	// Recognises reports whether a file starts as this format does. It gets up to [HeadSize] bytes.
	Recognises func(head []byte) bool
	// Read reads the headers, and checks that the file is long enough for all that they promise.
	// An error that wraps fault.ErrNeedsCodecs leaves the whole file to the codecs, where there are any.
	Read func(data media.Data, options Options) (*File, error)
}

// HeadSize is how much of a file tells its format.
const HeadSize = 32

// Options say how to read a file.
type Options struct {
	Limits media.Limits
	// Item, unless zero, chooses one of [File.Images] as the picture.
	Item media.ItemID
	// Salvage accepts a file that is cut off, with the frames that are whole.
	Salvage bool
	// Decode, unless nil, has the codecs decode a small image file, and returns its bytes in its layout.
	Decode func(file []byte) ([]byte, error)
}

// File is what the headers of an image file say.
type File struct {
	Header
	// Frames counts the frames, which is at least one. Frame returns one of them without reading its pixels.
	Frames int64
	Frame  func(n int64) (Frame, error)
	// Unlabelled means that the format has no place for labels, so their absence says nothing.
	Unlabelled bool

	// Images lists the file's pictures, if some of them are not among the frames.
	Images   []Image
	Warnings []media.Warning
}

// Header is what a file says of all its frames, whether it is read or written.
type Header struct {
	// Rate is zero if there is none.
	Rate media.Rational
	// Timecode is that of the first frame, as "01:00:00:00", or empty.
	Timecode string
	Tags     []media.Tag
	Metadata []Metadata
	// Extras is what the file holds and no other field has a place for. A writer keeps
	// those that it knows by name, such as premultiplied alpha, which its reader then gives again.
	Extras []media.Extra
}

// Premultiplied is the extra of a picture whose colours have been multiplied by its alpha.
var Premultiplied = Property("the premultiplication by alpha", "yes")

// Metadata is a block such as Exif or XMP, as a HEIF item would hold it.
type Metadata struct {
	// Type is [media.ItemExif], or [media.ItemMIME] with a ContentType.
	Type        media.FourCC
	ContentType string
	Data        []byte
}

// Frame is a picture that has not been read yet. Many goroutines may read it.
type Frame struct {
	// Picture has no padding, but for what its subsampling needs.
	Picture *media.Picture
	// Data is the bytes in the picture's layout. Where no layout describes them, Values is set instead.
	Data   media.Data
	Values native.Raster
}

// Image is one of several pictures in a file, such as an overview or a page of another size.
type Image struct {
	ID media.ItemID
	// Role says what it is, such as "overview".
	Role string
	// Picture is nil if Err says why it cannot be read.
	Picture *media.Picture
	Err     error
	// IsFrame means that it is among the file's frames.
	IsFrame bool
	// Frame, unless nil, returns all its pixels, not yet read.
	Frame func() (Frame, error)
}
