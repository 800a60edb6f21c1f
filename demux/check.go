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
	for _, t := range f.Tracks {
		c.checkGroups(t)
		v, err := t.Video()
		if t.err != nil || err == nil {
			c.checkVideo(t.node, v, err, len(t.entries) > 0 && t.entries[0].Compressed != nil)
		}
	}
	for _, i := range f.Items {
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

func (c *checker) add(n box.Node, r rule.Rule, format string, args ...any) {
	f := n.Finding(r, format, args...)
	if !slices.ContainsFunc(c.findings, func(g media.Finding) bool { return g.Rule == f.Rule && g.Offset == f.Offset }) {
		c.findings = append(c.findings, f)
	}
}

func (c *checker) checkGroups(t *Track) {
	shape := func(t *Track) media.Rational {
		return media.Rational{Num: int64(t.area().Dx()), Den: int64(t.area().Dy())}
	}
	seconds := func(t *Track) media.Rational { return media.Rational{Num: t.Duration(), Den: int64(t.Timescale)} }
	components := t.group(media.ComponentGroup)
	for _, other := range components[:max(slices.Index(components, t), 0)] {
		// Chroma planes on their own have the shape that subsampling gives them.
		chroma := func(t *Track) bool {
			p := t.Picture()
			return p != nil && !p.Layout.Has(pixfmt.Luma) && (p.Layout.Has(pixfmt.Cb) || p.Layout.Has(pixfmt.Cr))
		}
		if !shape(t).Equal(shape(other)) && !chroma(t) && !chroma(other) || !seconds(t).Equal(seconds(other)) {
			c.add(t.node, rule.ComponentGroup, "tracks %d and %d differ in aspect ratio or duration", other.ID, t.ID)
		}
	}
	tiles := t.group(media.TileGroup)
	for _, other := range tiles[:max(slices.Index(tiles, t), 0)] {
		if t.area().Overlaps(other.area()) && !slices.Contains(components, other) {
			c.add(t.node, rule.TileGroup, "tile tracks %d and %d overlap", other.ID, t.ID)
		}
	}
}

func (c *checker) checkVideo(n box.Node, v *Video, err error, compressed bool) {
	for i := int64(0); err == nil && i < v.Len() && (i == 0 || compressed || v.Picture.Palette != nil); i++ {
		var frame Frame
		if frame, err = v.Frame(i); err == nil {
			quickTime := len(v.Tracks) > 0 && v.Tracks[0].Coding() != "uncv" && v.Tracks[0].Coding() != "yuv2"
			err = c.checkFrame(n, &frame, i, quickTime)
		}
	}
	switch {
	case errors.Is(err, media.ErrMalformed) || errors.Is(err, media.ErrUnsupported):
		c.add(n, rule.Readable, "%v", err)
	case c.err == nil:
		c.err = err
	}
}

func (c *checker) checkFrame(n box.Node, f *Frame, number int64, quickTime bool) error {
	plan, err := f.plan()
	if err != nil {
		return err
	}
	l, bounds := f.Picture.Layout, f.Picture.Bounds()
	kinds := l.Planes()
	const bandBytes = 4 << 20
	for band := range strided.Bands(kinds, bounds, bandBytes) {
		planes := c.buffer.Planes(kinds, band)
		if err := errors.Join(c.ctx.Err(), plan.ReadRegion(planes, &f.Data, band)); err != nil {
			return err
		}
		for i, kind := range kinds {
			if !quickTime && kind.Type != pixfmt.Palette {
				continue
			}
			low, high := extremes(planes[i].Data, kind.ValueSize())
			if kind.Type == pixfmt.Palette && f.Picture.Palette != nil && high >= uint64(f.Picture.Palette.Len()) {
				c.add(n, rule.PaletteIndex, "frame %d has index %d, but the palette has %d entries", number, high, f.Picture.Palette.Len())
			}
			if unit := uint64(1) << max(kind.Bits-8, 0); quickTime && kind.Type != pixfmt.Alpha && (low < unit || high >= 255*unit) {
				c.add(n, rule.ReservedValues, "frame %d has code values that are reserved for synchronisation", number)
			}
		}
		if l.PadUnknown || l.Has(pixfmt.Padding) {
			continue
		}
		if err := plan.WriteRegion(comparer{&f.Data}, planes, band); errors.Is(err, errDiffers) {
			c.add(n, rule.PaddingBits, "frame %d has padding that is not zero, though pad_unknown is not set", number)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// extremes returns the least and greatest of some unsigned values, by their low 64 bits.
func extremes(values []byte, size int) (low, high uint64) {
	low = math.MaxUint64
	for value := range slices.Chunk(values, size) {
		var wide [8]byte
		copy(wide[:], value)
		v := binary.LittleEndian.Uint64(wide[:])
		low, high = min(low, v), max(high, v)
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
