package sink

import (
	"slices"
	"time"

	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
)

// mp4Format is uncv tracks in an MP4 file.
type mp4Format struct{ options *Options }

func chooseMP4(name string, o *Options) (Format, error) {
	// Only MP4 is fragmented on standard output without being named.
	isImplied := name == "" && o.Fragment > 0
	if (name == "mp4" || name == "m4v" || isImplied) && o.wantsUncompressed() {
		return mp4Format{o}, nil
	}
	return nil, nil
}

func (mp4Format) Traits() Traits {
	return Traits{HoldsEdits: true, takesFragments: true, takesReference: true, onePass: inOnePass}
}

func (f mp4Format) New(job Job) Sink {
	s := newTrackSink(job, f.options, isoContainer(mux.MP4))
	// A stream cannot seek back to write an index.
	if f.options.toStream() && s.fragment == 0 {
		s.setFragment(time.Second)
		s.keepsFragmentsSmall = true
	}
	s.holdsItems = s.fragment == 0
	// An image sequence of a HEIF file becomes plain video.
	if slices.Contains(job.Timeline.Source.Movie.Brands, "mif1") {
		s.renames = map[media.FourCC]media.FourCC{media.HandlerImageSequence: media.HandlerVideo}
	}
	return s
}

// heifFormat is an unci item in a HEIF file or, for several frames, an image sequence.
type heifFormat struct{ options *Options }

func chooseHEIF(name string, o *Options) (Format, error) {
	switch {
	case !slices.Contains([]string{"heif", "heic", "heifs", "heics", "hif"}, name):
		return nil, nil
	case !o.wantsUncompressed():
		return nil, takesNoCodec(name)
	default:
		return heifFormat{o}, nil
	}
}

func (heifFormat) Traits() Traits {
	compressions := []media.Compression{media.Deflate, media.Zlib, media.Brotli}
	return Traits{HoldsEdits: true, compressions: compressions, onePass: inOnePass}
}

func (f heifFormat) New(job Job) Sink {
	container := isoContainer(mux.HEIF)
	container.fitPicture = f.fitPicture
	// A group may name any item, so it is only true if they all stay as they are.
	container.holdsItemGroups = !job.Timeline.Source.ItemsOmitted && !f.options.Picture.Reshapes()
	if job.Timeline.IsOneFrame() {
		return newImageSink(job, f.options, container)
	}
	s := newTrackSink(job, f.options, container)
	s.renames = map[media.FourCC]media.FourCC{media.HandlerVideo: media.HandlerImageSequence}
	return s
}

// fitPicture is [fitISO], with a layout that libheif opens wherever the choice is ours.
func (f heifFormat) fitPicture(s *source.Stream, d *plan.Draft) error {
	// A picture that is only rewrapped keeps its bytes.
	mayChoose := d.AskedLayout() == nil && (s.ForeignLayout || !d.Empty())
	if err := fitISO(s, d); err != nil {
		return err
	}
	if !mayChoose {
		return nil
	}
	compressed := f.options.Compression != ""
	d.Picture.Layout = layoutForLibheif(d.Picture.Layout, compressed)
	if s.ForeignLayout {
		showBandsAsRGB(d, compressed)
	}
	return nil
}

func isoContainer(format mux.Format) container {
	return container{
		format:     format,
		target:     plan.Target{SeparateFields: true, ZeroPadding: true},
		fitPicture: fitISO,
		holdsItems: true,
	}
}

// fitISO leads a picture to the layout that is asked for. ISO/IEC 23001-17 holds any.
func fitISO(s *source.Stream, d *plan.Draft) error {
	if err := d.FitLayout(); err != nil {
		return err
	}
	// A picture that is only rewrapped stays as it is, whole patterns or not.
	if s.Padding == source.AddedPadding || !d.Empty() {
		d.PadToPatterns()
	}
	return nil
}
