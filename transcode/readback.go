package transcode

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// readBack looks at the finished output before it gets its name.
func (j *job) readBack(src *source, path string) error {
	if j.target.kind == toCodec {
		j.findLostLabels(path)
	}
	if err := j.stopped(); err != nil || !j.options.Verify {
		return err
	}
	if err := j.verify(src, path); err != nil {
		return &fileError{j.output, fmt.Errorf("not written, because verifying it failed: %w", err)}
	}
	return nil
}

// firstRoute returns the route of the main picture's first description.
func (j *job) firstRoute() (*route, error) { return j.routeOf(j.cut.main, j.cut.main.Descriptions[0]) }

func (j *job) openOutput(path string, how reading) (*source, error) {
	s := j.quiet()
	s.Track, s.Item, s.Headerless, s.wrapInput = 0, 0, nil, nil
	if j.target.kind == toHeaderless {
		r, err := j.firstRoute()
		if err != nil {
			return nil, err
		}
		layout := r.out.Picture.Layout
		if r.plan == nil {
			layout = pixfmt.Planar(r.kinds)
		}
		s.Headerless = media.NewPicture(layout, r.area.Dx(), r.area.Dy())
	}
	if j.options.Reference {
		// The reference counts from where the file is going to be.
		s.openExternal = func(string) (media.Data, error) { return j.cut.data, nil }
	}
	src, err := s.open(path, how)
	if err == nil {
		src.name = j.output
	}
	return src, err
}

// findLostLabels tells which labels a codec and its container did not keep. No
// table could know that of every pair, in every version of FFmpeg.
func (j *job) findLostLabels(path string) {
	r, err := j.firstRoute()
	if err != nil {
		return
	}
	wanted := *r.out.Picture
	// An image without labels is taken to be sRGB anyway.
	if c := labels.Colour(&wanted); j.target.offer.Still && c.Primaries <= media.PrimariesUnspecified &&
		(c.Transfer == media.TransferSRGB || c.Transfer == media.TransferUnspecified) {
		wanted.Colour, j.dropped["colour"] = nil, true
	}
	got := &media.Picture{Width: wanted.Width, Height: wanted.Height, Layout: wanted.Layout}
	kept := false
	if src, err := j.openOutput(path, reading{firstFrameOnly: true, skipSound: true}); err == nil {
		defer src.close()
		t, _ := src.startTimecode()
		if got, kept = src.main.Picture(), t != nil; !j.target.offer.Still {
			j.dropTags(slices.Concat(src.movie.Tags, src.main.Tags), "the output does not keep it")
		}
	}
	if !kept && j.sentTimecode {
		j.loss("the output does not keep the timecode")
		j.dropped[timecodeTag] = true
	}
	wanted.Extensions = got.Extensions
	j.dropLabels(&wanted, got)
}

// verify compares the output with the part of the input that was asked for.
// What the job has warned that it drops is no difference.
func (j *job) verify(first *source, path string) error {
	sources, err := openComparable(func(i int, how reading) (*source, error) {
		asked := j.reading()
		if asked.keepCodedSound, asked.decodeSound, asked.again = how.keepCodedSound, how.decodeSound, how.again; i == 1 {
			return j.openOutput(path, asked)
		}
		asked.again = first
		return j.open(j.quiet(), asked)
	})
	if err != nil {
		return err
	}
	src, out := sources[0], sources[1]
	defer src.close()
	defer out.close()
	if j.options.AudioCodec == noSound {
		src.keep(func(s *stream) bool { return s.Handler != media.HandlerSound })
	}
	c := comparison{session: j.quiet(), ignored: j.dropped, storedFields: j.options.Relabel.Fields, keepNumbers: j.options.Stored}
	if c.sides[1].cutter, err = newCutter(out, 0, 0); err != nil {
		return err
	}
	if c.sides[0].cutter, err = newCutter(src, j.options.Start, j.options.Frames); err != nil {
		return err
	}
	if j.cut = c.sides[0].cutter; j.cut.active {
		// The output's times count from the cut, whatever an edit hides before it.
		c.sides[1].from = 0
	}
	c.sides[0].view = j.expected
	if j.target.kind == toHeaderless {
		c.sides[1].view = func(_ *stream, p *media.Picture) (*convert.Chain, error) {
			chain := convert.NewChain(p)
			return chain, chain.Crop(c.pictures.chains[0].Picture.Unpadded())
		}
	}
	return c.run()
}

// expected returns the picture that the output is to hold.
func (j *job) expected(s *stream, p *media.Picture) (*convert.Chain, error) {
	c, err := j.selection(s, p)
	if err == nil && j.target.kind == toCodec {
		err = j.prepareForCodec(s, c)
	}
	return c, err
}
