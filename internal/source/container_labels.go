package source

import (
	"cmp"
	"image"
	"math"
	"math/big"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// containerLabels are what a container says of a picture, and FFmpeg does not pass on, or not exactly.
// The codecs have settled all the other labels between the container and the bitstream.
type containerLabels struct {
	// entry is what the sample entry of an MP4 or QuickTime track says, or nil.
	entry *media.Picture
	// aspect, unless zero, replaces one that FFmpeg has worked out wrongly.
	aspect media.Rational
	// statesColour means that the container is the place for the colour, even where that is nil.
	statesColour bool
	colour       *media.Colour
	// gaveColour means that a frame has had none of its own.
	gaveColour bool
	// filled is the picture that has been completed last. Most frames share theirs.
	filled *media.Picture
}

// label notes what the container says of a stream, for all its frames.
func (r *decodedReader) label(stream *Stream, l containerLabels) {
	r.labels[stream] = &l
	l.fillIn(stream.Picture())
}

// fillIn completes the labels of a decoded picture.
func (l *containerLabels) fillIn(p *media.Picture) {
	if l == nil || p == nil || p == l.filled {
		return
	}
	l.filled = p
	// A decoder reports limited range even where the bitstream says nothing.
	if l.statesColour && (p.Colour == nil || *p.Colour == media.UnspecifiedColour()) {
		p.Colour = l.colour
		l.gaveColour = true
	}
	if l.entry == nil {
		return
	}
	p.Aspect = cmp.Or(l.aspect, p.Aspect)
	p.Aperture = scaledAperture(l.entry, p.Unpadded().Size())
	p.Mastering = cmp.Or(p.Mastering, l.entry.Mastering)
	p.Stereo = cmp.Or(p.Stereo, l.entry.Stereo)
	if p.Layout.Sampling != pixfmt.Sampling444 {
		p.ChromaLocation = cmp.Or(l.entry.ChromaLocation, p.ChromaLocation)
	}
	if l.entry.Colour != nil {
		completeColour(p, *l.entry.Colour)
	}
}

// completeColour adds the code points that FFmpeg has left out, because it has no names for them.
func completeColour(p *media.Picture, stated media.Colour) {
	before := labels.Colour(p)
	c := before
	// Zero is reserved, or stands for a box that was never filled in.
	if c.Primaries == media.PrimariesUnspecified && stated.Primaries != 0 {
		c.Primaries = stated.Primaries
	}
	if c.Transfer == media.TransferUnspecified && stated.Transfer != 0 {
		c.Transfer = stated.Transfer
	}
	if c.Matrix == media.MatrixUnspecified && stated.Matrix != 0 && p.Layout.Has(pixfmt.Luma) {
		c.Matrix = stated.Matrix
	}
	if c != before {
		p.Colour = &c
	}
}

// scaledAperture returns a sample entry's aperture for decoded frames of a size, which
// need not be the entry's: some codecs store fewer columns than they are shown with.
func scaledAperture(stated *media.Picture, size image.Point) *media.Aperture {
	a := stated.Aperture
	statedSize := stated.Bounds().Size()
	if a == nil || statedSize == size {
		return a
	}
	// The decoder has cropped as the aperture would.
	if stated.Bounds().Empty() || a.Rectangle(statedSize).Size() == size {
		return nil
	}
	return &media.Aperture{
		Width:   scaled(a.Width, size.X, statedSize.X),
		Height:  scaled(a.Height, size.Y, statedSize.Y),
		OffsetX: scaled(a.OffsetX, size.X, statedSize.X),
		OffsetY: scaled(a.OffsetY, size.Y, statedSize.Y),
	}
}

// scaled returns r*num/den, or the nearest whole number if a box could not hold that.
func scaled(r media.Rational, num, den int) media.Rational {
	product := new(big.Rat).Mul(big.NewRat(r.Num, r.Den), big.NewRat(int64(num), int64(den)))
	if product.Num().BitLen() > 31 || product.Denom().BitLen() > 31 {
		near, _ := product.Float64()
		return media.Rational{Num: int64(math.Round(near)), Den: 1}
	}
	return media.Rational{Num: product.Num().Int64(), Den: product.Denom().Int64()}
}

// labelFromBoxes gives a decoded stream what the sample entries of its track say.
func (r *decodedReader) labelFromBoxes(stream *Stream, t *demux.Track) {
	if !stream.IsPicture() || len(t.Descriptions) == 0 || t.Descriptions[0].Entry == nil {
		return
	}
	first, rest := readCodedEntry(*t.Descriptions[0].Entry)
	r.label(stream, containerLabels{entry: first, aspect: aspectOfDisplaySize(t, first)})
	if hasStaleDisplaySize(stream, first) {
		stream.DisplayWidth = 0
		stream.DisplayHeight = 0
	}
	// This box announces a layer of alpha in HEVC, which most versions of FFmpeg pass over.
	if rest.Has("almo") && !stream.Picture().Layout.Has(pixfmt.Alpha) {
		key := account.Key{Kind: account.Values, Track: stream.ID}
		r.account.Lose(key, account.Changed, "the alpha of %v is dropped: this FFmpeg does not decode it", stream)
	}
	for _, d := range t.Descriptions[1:] {
		if d.Entry == nil {
			continue
		}
		other, _ := readCodedEntry(*d.Entry)
		for _, m := range labels.Compare(first, other) {
			r.account.Lose(stream.LabelKey(m.Name), account.Changed,
				"the sample entries of %v differ in the %s, and only that of one is kept", stream, m.Name)
		}
	}
}

// hasStaleDisplaySize reports whether a track's display size only repeats the size in its
// sample entry, which the bitstream then crops. Kept, it would stretch the decoded picture.
func hasStaleDisplaySize(stream *Stream, stated *media.Picture) bool {
	p := stream.Picture()
	size := stated.Bounds().Size()
	return displaySize(&stream.Track) == size && p.Unpadded().Size() != size && p.Aspect.Num != 0
}

// displaySize returns a track's, in whole pixels.
func displaySize(t *media.Track) image.Point {
	const one = 1 << 16
	return image.Pt(int(t.DisplayWidth/one), int(t.DisplayHeight/one))
}

// readCodedEntry returns the size and the labels in the sample entry of coded video, and its other boxes.
func readCodedEntry(stored media.Box) (*media.Picture, box.List) {
	// The layout is not known, and this one gives every label a meaning.
	p := &media.Picture{Layout: pixfmt.MustParse("yuv420p")}
	p.Width, p.Height = entry.VisualDimensions(stored)
	boxes := box.Parse(stored).Children(entry.VisualSize)
	picturebox.ReadLabels(&boxes, p, picturebox.InTrack)
	// An aperture in the top left corner is read as padding.
	if p.Unpadded() != p.Bounds() {
		p.Aperture = new(media.NewAperture(p.Unpadded(), p.Bounds().Size()))
		p.Padding = image.Point{}
	}
	return p, boxes
}

// aspectOfDisplaySize returns the pixel aspect of a cropped track that has no box for it, or zero.
// FFmpeg takes the track's display size for that of the whole frame, but it is that of the aperture.
func aspectOfDisplaySize(t *demux.Track, stated *media.Picture) media.Rational {
	display := displaySize(&t.Track)
	size := stated.Bounds().Size()
	if stated.Aspect.Num != 0 || stated.Aperture == nil || display == size || min(display.X, display.Y) == 0 {
		return media.Rational{}
	}
	shown := stated.Aperture.Rectangle(size).Size()
	return media.Rational{Num: int64(display.X) * int64(shown.Y), Den: int64(display.Y) * int64(shown.X)}.Reduced()
}
