package still

import (
	"bytes"
	"slices"

	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// Cameras and phones put more after the end of a JPEG: a preview, a gain map, a second view, a film.
// FFmpeg takes each image there for the next frame.

// The names of the extras for it.
const (
	furtherImagesName = "what follows the first image (a gain map, or other images of an MPF file)"
	trailerName       = "the data after the end of the image"
)

// Tail is what may follow a JPEG in its stream, and belongs to it.
type Tail struct {
	// IsImage means that the JPEG itself has a frame and a scan, and is not bytes that only start as one does.
	IsImage bool
	// Images are those that it lists after itself.
	Images []ListedImage
	// hasTrailer means that other data has started.
	hasTrailer bool
}

// ListedImage is an entry of the Multi-Picture Format's index.
type ListedImage struct {
	Size      int64
	IsPreview bool
}

// listedImages reads an MPF segment. Only that of the first image has an index.
func listedImages(segment []byte) []ListedImage {
	const (
		tagEntries   = 0xB002
		entrySize    = 16
		classShift   = 16
		previewClass = 1
	)
	r, err := ifd.NewReader(media.DataOf(segment), nil)
	if err != nil {
		return nil
	}
	index, _, _ := r.Directory(r.First) // one that cannot be read lists nothing
	var images []ListedImage
	for entry := range slices.Chunk(index.Get(tagEntries).Value, entrySize) {
		c := littleEndian(entry)
		if r.BigEndian {
			c = bigEndian(entry)
		}
		class := byte(c.u32() >> classShift)
		images = append(images, ListedImage{Size: c.u32(), IsPreview: class == previewClass})
	}
	return images[min(1, len(images)):]
}

// takeTail lists what follows the image in the same run of bytes.
func (r *reading) takeTail(rest []byte) {
	name := trailerName
	for _, listed := range r.Tail.Images {
		if !listed.IsPreview {
			name = furtherImagesName
			break
		}
		rest = afterPreview(rest, listed.Size)
	}
	if len(r.Tail.Images) > 0 && r.Tail.Images[0].IsPreview {
		r.note(thumbnailNote)
	}
	if !isPadding(rest) {
		r.Tail.hasTrailer = true
		r.dropsBytes(name, rest)
	}
}

// afterPreview passes over a JPEG of some size, if that is what comes next.
func afterPreview(rest []byte, size int64) []byte {
	start := bytes.Index(rest, []byte(jpegSignature))
	if start < 0 || !isPadding(rest[:start]) {
		return rest
	}
	return rest[min(int64(start)+size, int64(len(rest))):]
}

// Takes reports whether the next run of bytes that FFmpeg has cut from the stream, whose header
// is given, is part of the tail. It returns what of it must be listed.
func (t *Tail) Takes(packet []byte, next *Header) (extras []media.Extra, taken bool) {
	whole := func(name string) []media.Extra {
		return []media.Extra{{Kind: media.ExtraProperty, Name: name, Value: text.Digest(packet)}}
	}
	switch {
	case !next.Tail.IsImage:
		return whole(trailerName), t.hasTrailer
	case len(t.Images) == 0 || len(next.Tail.Images) > 0:
		return nil, false
	}
	listed := t.Images[0]
	t.Images = t.Images[1:]
	t.hasTrailer = t.hasTrailer || next.Tail.hasTrailer
	// The size tells a preview from a real frame that follows a JPEG whose preview has been cut off.
	isPreview := listed.IsPreview && listed.Size <= int64(len(packet)) && isPadding(packet[listed.Size:])
	if isPreview {
		return nil, true
	}
	return whole(furtherImagesName), true
}
