//go:build cgo

package bindings

import (
	"cmp"
	"image"
	"io"
	"math"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/matroska"
	"github.com/uncv-go/uncv/internal/mxf"
	"github.com/uncv-go/uncv/media"
)

// declaration is what a container's header says of a video stream's pictures.
type declaration struct {
	av.Stated
	// size is that of the frames, and shown what the container's crop leaves of them.
	size  image.Point
	shown image.Rectangle
	// tagged is the aperture in our own tag.
	tagged *media.Aperture
	// aspectError is by what part of itself the aspect may be off, because the container rounds it.
	aspectError float64
	// aspectIsDefault means that the aspect is only what the container's silence stands for.
	aspectIsDefault bool
	// inBoxes means that the container is MP4 or QuickTime.
	inBoxes bool
	inMXF   bool
}

// undeclared says nothing.
func undeclared() declaration { return declaration{Stated: av.Unstated()} }

// noteDeclarations keeps what the header says of each video stream. It cannot wait: once
// FFmpeg has looked into the streams, it has put the decoders' labels in the container's place.
func (d *decoder) noteDeclarations() {
	d.declarations = map[int]*declaration{}
	var videos []*astiav.Stream
	for _, s := range d.format.Streams() {
		if mediaTypeOf(s) != astiav.MediaTypeVideo || av.IsCover(s) {
			continue
		}
		size := image.Pt(s.CodecParameters().Width(), s.CodecParameters().Height())
		stated := av.OfStream(s).Read(av.Unstated())
		if d.demuxer == formatMXF && av.NamesTwoFields(s) {
			stated.Fields.BottomFirst = !stated.Fields.BottomFirst
		}
		d.declarations[s.Index()] = &declaration{Stated: stated, size: size, shown: av.Shown(s, size)}
		videos = append(videos, s)
	}
	var err error
	switch d.demuxer {
	case formatMatroska:
		err = d.readMatroskaGeometry(videos)
	case formatMXF:
		err = d.readMXFGeometry(videos)
	}
	if err != nil {
		d.note("the header cannot be searched for a crop, so none is assumed: %v", err)
	}
}

// readable returns as much of the input as can be read again.
func (d *decoder) readable() media.Data {
	if whole, ok := d.request.Reader.(*io.SectionReader); ok {
		return media.Data{Source: whole, Size: whole.Size()}
	}
	return media.DataOf(d.io.Head)
}

func (d *decoder) readMatroskaGeometry(videos []*astiav.Stream) error {
	tracks, err := matroska.ReadVideos(d.readable())
	for _, s := range videos {
		c := d.declarations[s.Index()]
		// The streams are in the tracks' order, but FFmpeg passes over a track that it cannot use.
		i := slices.IndexFunc(tracks, func(t matroska.Video) bool { return t.Size == c.size })
		if i >= 0 {
			c.takeMatroska(tracks[i])
			tracks = tracks[i+1:]
		}
	}
	return err
}

func (c *declaration) takeMatroska(track matroska.Video) {
	c.shown = track.Shown
	// Older versions of FFmpeg do not read this.
	c.Orientation = cmp.Or(c.Orientation, track.Orientation)
	switch {
	case track.Display == image.Point{}:
		c.aspectIsDefault = true
		if c.Aspect.Num != 0 {
			c.Aspect = media.Rational{Num: 1, Den: 1}
		}
		return
	case c.crops():
		// The display size is that of the cropped picture, and of one view.
		c.Aspect = pixelAspect(track.Display, c.oneView(c.shown.Size()))
	}
	if track.InPixels {
		c.aspectError = 1 / float64(min(track.Display.X, track.Display.Y))
	}
}

// crops reports whether the container hides a part of the frames, and not all.
func (c *declaration) crops() bool {
	return !c.shown.Empty() && c.shown != image.Rectangle{Max: c.size}
}

// oneView returns the shape of a view, in a picture of some size that may hold two.
func (c *declaration) oneView(size image.Point) image.Point {
	if c.Stereo == nil {
		return size
	}
	switch c.Stereo.Packing {
	case media.PackingSideBySide, media.PackingColumns:
		size.Y *= 2
	case media.PackingTopBottom, media.PackingRows:
		size.X *= 2
	default:
	}
	return size
}

// pixelAspect returns the shape of the pixels with which a picture of a size has another shape.
func pixelAspect(shape, size image.Point) media.Rational {
	exact := media.Rational{Num: int64(shape.X) * int64(size.Y), Den: int64(shape.Y) * int64(size.X)}
	return av.Fraction(av.Ratio(exact))
}

func (d *decoder) readMXFGeometry(videos []*astiav.Stream) error {
	pictures, err := mxf.ReadPictures(d.readable())
	for _, s := range videos {
		i := slices.IndexFunc(pictures, func(p mxf.Picture) bool { return int(p.Track) == s.ID() })
		// A file with one picture need not say which track it is of.
		if len(pictures) == 1 && len(videos) == 1 {
			i = 0
		}
		if i >= 0 {
			d.declarations[s.Index()].takeMXF(pictures[i])
		}
	}
	return err
}

func (c *declaration) takeMXF(p mxf.Picture) {
	c.size = p.Stored
	c.shown = p.Shown
	stored := media.Rational{Num: int64(p.Stored.X), Den: int64(p.Stored.Y)}
	switch {
	case p.Aspect.Num == 0 || !c.crops():
		// FFmpeg works the aspect out from the size of the decoded frames, which is right if they are shown whole.
	case p.Aspect.Equal(stored):
		// The ratio should be that of the shown part, but some writers give that of the stored one.
		c.Aspect = media.Rational{Num: 1, Den: 1}
	default:
		c.Aspect = pixelAspect(image.Pt(int(p.Aspect.Num), int(p.Aspect.Den)), p.Shown.Size())
	}
}

// declared returns what the container says of the stream, which is nothing if the header did not list it.
func (h *inHeader) declared() declaration {
	c := undeclared()
	if listed := h.declarations[h.stream.Index()]; listed != nil {
		c = *listed
	}
	parameters := h.stream.CodecParameters()
	c.tagged = parseAperture(h.private[apertureTag], image.Pt(parameters.Width(), parameters.Height()))
	c.inBoxes = h.demuxer == formatMOV
	c.inMXF = h.demuxer == formatMXF
	if c.inMXF {
		// Some writers count the filling of the last macroblocks as shown, though no decoder gives it.
		frame := image.Rect(0, 0, parameters.Width(), parameters.Height())
		if frame.In(c.shown) && frame != c.shown {
			c.size = frame.Size()
			c.shown = frame
			c.Aspect = media.Rational{}
		}
		// Its demuxer has the shape of the picture, and knows that of a pixel only once a frame is decoded.
		c.Aspect = cmp.Or(c.Aspect, av.Fraction(h.stream.SampleAspectRatio()))
	}
	return c
}

// aperture returns that of frames of a size.
func (c *declaration) aperture(size image.Point, w warner) *media.Aperture {
	frame := image.Rectangle{Max: size}
	// A decoder may have applied the same crop already, from the bitstream.
	if !c.crops() || c.shown.Size() == size {
		return c.tagged
	}
	if !c.fits(size) || !c.shown.In(frame) {
		if c.inBoxes {
			return nil // whoever reads the boxes can scale the exact aperture
		}
		w.loss("the container's crop is dropped: it is for frames of %dx%d, not %dx%d",
			c.size.X, c.size.Y, size.X, size.Y)
		return c.tagged
	}
	cropped := media.NewAperture(c.shown, size)
	switch {
	case c.tagged == nil:
	case isWithinAPixel(c.tagged.Rectangle(size), c.shown):
		// The tag has the fractions that a crop cannot.
		return c.tagged
	default:
		w.note("the container's crop and the tag %s disagree; the crop is taken (%v)", apertureTag, cropped)
	}
	return &cropped
}

// fits reports whether frames have the declared size, but for the filling of their last macroblocks.
func (c *declaration) fits(size image.Point) bool {
	const pairOfMacroblocks = 32
	return distance(c.size, size) < pairOfMacroblocks
}

func isWithinAPixel(a, b image.Rectangle) bool {
	return distance(a.Min, b.Min) <= 1 && distance(a.Max, b.Max) <= 1
}

// distance returns how far two points are apart, across or down.
func distance(a, b image.Point) float64 {
	return max(math.Abs(float64(a.X-b.X)), math.Abs(float64(a.Y-b.Y)))
}
