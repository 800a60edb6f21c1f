package demux

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/internal/strided"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// Check returns the file's departures from ISO/IEC 23001-17 and TN2162. It reads
// every frame that has a palette or is compressed, and the first of each other
// track. The error is for a failure to read, never for a finding.
func (f *File) Check(ctx context.Context) (_ []media.Finding, err error) {
	defer guard.Contain(&err)
	c := checker{ctx: ctx, findings: slices.Clone(f.report.Findings)}
	c.fail(box.Root(f.data, 0, nil), f.indexed.confirmAll(ctx))
	for _, t := range f.Tracks {
		c.checkGroups(t)
		c.checkTimes(t)
		v, err := t.Video()
		// A sound track, or one that needs a codec, has no frames to check.
		if t.err != nil || err == nil {
			compressed := len(t.entries) > 0 && t.entries[0].Compressed != nil
			c.checkVideo(t.node, v, err, compressed)
		}
	}
	for _, i := range f.Items {
		// That such an item cannot be read is no fault of the file.
		if i.Type == tiledImage {
			continue
		}
		v, err := i.Video()
		if i.Err() != nil || i.Type == media.ItemUncompressed {
			c.checkVideo(i.node, v, err, i.Compression != "")
		}
	}
	return c.findings, c.err
}

type checker struct {
	ctx      context.Context //nolint:containedctx // it lives for one call
	findings []media.Finding
	buffer   native.Buffer
	err      error
}

// add records a finding, once for each rule and box.
func (c *checker) add(n box.Node, r rule.Rule, format string, args ...any) {
	f := n.Finding(r, format, args...)
	same := func(other media.Finding) bool { return other.Rule == f.Rule && other.Offset == f.Offset }
	if !slices.ContainsFunc(c.findings, same) {
		c.findings = append(c.findings, f)
	}
}

// checkTimes finds a track whose samples all lie at one time, so that a player shows only one.
func (c *checker) checkTimes(t *Track) {
	last := t.Len() - 1
	if last < 1 {
		return
	}
	if r, _ := t.index.At(last); r.Time+t.index.Delay(last) == 0 {
		c.add(t.node, rule.SampleTimes, "all %d samples of track %d lie at one time", t.Len(), t.ID)
	}
}

// checkGroups compares a track with the earlier ones of its groups, so that each pair is met once.
func (c *checker) checkGroups(t *Track) {
	earlier := func(group []*Track) []*Track { return group[:max(slices.Index(group, t), 0)] }
	components := t.group(media.ComponentGroup)
	for _, other := range earlier(components) {
		// Chroma planes on their own have the shape that subsampling gives them.
		shapesAgree := t.shape().Equal(other.shape()) || t.isOnlyChroma() || other.isOnlyChroma()
		if !shapesAgree || !t.seconds().Equal(other.seconds()) {
			c.add(t.node, rule.ComponentGroup, "tracks %d and %d differ in aspect ratio or duration", other.ID, t.ID)
		}
	}
	for _, other := range earlier(t.group(media.TileGroup)) {
		// The components of one tile lie in one place.
		if t.area().Overlaps(other.area()) && !slices.Contains(components, other) {
			c.add(t.node, rule.TileGroup, "tile tracks %d and %d overlap", other.ID, t.ID)
		}
	}
}

// shape returns the track's width over its height.
func (t *Track) shape() media.Rational {
	area := t.area()
	return media.Rational{Num: int64(area.Dx()), Den: int64(area.Dy())}
}

func (t *Track) seconds() media.Rational {
	return media.Rational{Num: t.Duration(), Den: int64(t.Timescale)}
}

// isOnlyChroma reports whether the track has chroma and no luma.
func (t *Track) isOnlyChroma() bool {
	p := t.Picture()
	if p == nil || p.Layout.Has(pixfmt.Luma) {
		return false
	}
	return p.Layout.Has(pixfmt.Cb) || p.Layout.Has(pixfmt.Cr)
}

// checkVideo checks the frames of a video, or reports err, which is why there is none.
func (c *checker) checkVideo(n box.Node, v *Video, err error, compressed bool) {
	if err == nil {
		err = c.checkFrames(n, v, compressed)
	}
	c.fail(n, err)
}

// fail records an error, if there is one: as a finding if the file is at fault.
func (c *checker) fail(n box.Node, err error) {
	switch {
	case errors.Is(err, media.ErrMalformed) || errors.Is(err, media.ErrUnsupported):
		c.add(n, rule.Readable, "%v", err)
	case c.err == nil:
		c.err = err
	}
}

func (c *checker) checkFrames(n box.Node, v *Video, compressed bool) error {
	count := v.Len()
	// Only a bad stream or a bad palette index can make a later frame unreadable.
	if !compressed && v.Picture.Palette == nil {
		count = min(count, 1)
	}
	// TN2162 reserves the lowest and highest code values in all its types but yuv2.
	reservesValues := len(v.Tracks) > 0 && v.Tracks[0].Coding() != "uncv" && v.Tracks[0].Coding() != "yuv2"
	for number := range count {
		frame, err := v.Frame(number)
		if err != nil {
			return err
		}
		if err := c.checkFrame(n, &frame, number, reservesValues); err != nil {
			return err
		}
	}
	return nil
}

func (c *checker) checkFrame(n box.Node, f *Frame, number int64, reservesValues bool) error {
	plan, err := f.plan()
	if err != nil {
		return err
	}
	l := f.Picture.Layout
	kinds := l.Planes()
	const bandBytes = 4 << 20
	for band := range strided.Bands(kinds, f.Picture.Bounds(), bandBytes) {
		planes := c.buffer.Planes(kinds, band)
		if err := errors.Join(c.ctx.Err(), plan.ReadRegion(planes, &f.Data, band)); err != nil {
			return err
		}
		for i, kind := range kinds {
			if kind.Type == pixfmt.Palette && f.Picture.Palette != nil {
				c.checkIndices(n, number, planes[i].Data, kind, f.Picture.Palette)
			}
			if reservesValues && kind.Type != pixfmt.Alpha && hasReservedValues(planes[i].Data, kind) {
				c.add(n, rule.ReservedValues, "frame %d has code values that are reserved for synchronisation", number)
			}
		}
		if l.PadUnknown || l.Has(pixfmt.Padding) {
			continue
		}
		// Packing writes zeros for padding, so the stored bytes differ from its own only if theirs is not zero.
		switch err := plan.WriteRegion(comparer{&f.Data}, planes, band); {
		case errors.Is(err, errDiffers):
			c.add(n, rule.PaddingBits, "frame %d has padding that is not zero, though pad_unknown is not set", number)
		case err != nil:
			return err
		}
	}
	return nil
}

func (c *checker) checkIndices(n box.Node, frame int64, values []byte, kind pixfmt.Plane, palette *media.Palette) {
	_, high := extremes(values, kind.ValueSize())
	if high >= uint64(palette.Len()) {
		c.add(n, rule.PaletteIndex, "frame %d has index %d, but the palette has %d entries", frame, high, palette.Len())
	}
}

// hasReservedValues reports whether the top eight bits of any value are 0 or 255.
func hasReservedValues(values []byte, kind pixfmt.Plane) bool {
	low, high := extremes(values, kind.ValueSize())
	step := uint64(1) << max(kind.Bits-8, 0)
	return low < step || high >= 255*step
}

// extremes returns the least and greatest of some unsigned values, by their low 64 bits.
func extremes(values []byte, size int) (low, high uint64) {
	low = math.MaxUint64
	for value := range slices.Chunk(values, size) {
		var wide [8]byte
		copy(wide[:], value)
		v := binary.LittleEndian.Uint64(wide[:])
		low = min(low, v)
		high = max(high, v)
	}
	return low, high
}

var errDiffers = errors.New("the bytes differ")

// comparer fails a write of anything but what is there.
type comparer struct{ stored *media.Data }

func (c comparer) WriteAt(p []byte, offset int64) (int, error) {
	stored, err := c.stored.Slice(offset, int64(len(p))).Bytes()
	if err == nil && !bytes.Equal(p, stored) {
		err = errDiffers
	}
	return len(p), err
}
