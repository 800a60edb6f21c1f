package compare

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"encoding/binary"
	"reflect"
	"slices"

	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// A copy is compared without decoding it. Equal frames with equal headers decode alike.

// codedFrames finds the content of the frames of a pair of streams.
type codedFrames struct {
	// videos are what each side's latest entry carries.
	videos  [2]*bitstream.Video
	entries [2]*media.Box
	// preambles are those that either side has had.
	preambles [][]byte
}

// follow takes a description of one side.
func (f *codedFrames) follow(side int, d *media.Description) (err error) {
	if d.Entry == f.entries[side] {
		return nil
	}
	f.entries[side] = d.Entry
	f.videos[side], err = bitstream.VideoOf(d)
	for _, unit := range f.videos[side].Preamble {
		if !slices.ContainsFunc(f.preambles, func(known []byte) bool { return bytes.Equal(known, unit) }) {
			f.preambles = append(f.preambles, unit)
		}
	}
	return err
}

// content returns that of a frame of one side, whose description has been followed.
func (f *codedFrames) content(side int, s *source.Sample) ([][]byte, error) {
	frame, err := s.Data.Bytes()
	if err != nil {
		return nil, err
	}
	return f.videos[side].Content(frame, f.preambles)
}

// appendRecord adds the digest of a frame beside the main picture, and of its parameter sets.
func (f *codedFrames) appendRecord(records []byte, side int, s *source.Sample) ([]byte, error) {
	if err := f.follow(side, s.Description); err != nil {
		return nil, err
	}
	parts, err := f.content(side, s)
	digest := md5.New()
	for _, part := range slices.Concat(parts, f.videos[side].Sets) {
		digest.Write(binary.BigEndian.AppendUint64(nil, uint64(len(part))))
		digest.Write(part)
	}
	return digest.Sum(records), err
}

// startCoded compares what two streams that stay coded say of all their frames.
func (c *comparison) startCoded(f *codedFrames, a, b *source.Stream) error {
	if !a.IsCodedVideo() || !b.IsCodedVideo() || a.Coding != b.Coding {
		return differ(Picture, noFrame, "%v is coded differently: %s", a, b.Coding)
	}
	if err := cmp.Or(f.follow(0, a.Descriptions[0]), f.follow(1, b.Descriptions[0])); err != nil {
		return err
	}
	c.notCompared("the decoded pictures (the coded frames were)")
	x, y := f.videos[0], f.videos[1]
	c.compareDescriptors(x, y)
	// A cut starts with another frame, and with other parameter sets, which are compared as they come.
	startsAlike := !c.sides[0].LeavesOutStart()
	hasNALUnits := bitstream.SyntaxOf(a.Coding) != nil
	sameSize := a.Picture().Unpadded() == b.Picture().Unpadded()
	switch {
	case !sameSize && (startsAlike || !hasNALUnits):
		return differ(Picture, noFrame, "%v is %s against %s", a, sizeOf(a.Picture()), sizeOf(b.Picture()))
	case hasNALUnits:
	case (x.FirstFrame == nil) != (y.FirstFrame == nil), startsAlike && !bytes.Equal(x.FirstFrame, y.FirstFrame):
		return differ(Picture, 0, "the first frame of %v decodes differently", a)
	case !bytes.Equal(x.Header, y.Header) && (!startsAlike || x.FirstFrame == nil):
		c.notCompared("the codec's header, which the two containers store differently")
	}
	return nil
}

// compareDescriptors compares what only the tables of two transport streams say of VVC.
func (c *comparison) compareDescriptors(x, y *bitstream.Video) {
	a := mpegts.ReadDescriptors(x.Descriptors)
	b := mpegts.ReadDescriptors(y.Descriptors)
	if a.Descriptor == nil || b.Descriptor == nil {
		return
	}
	sameFlags := a.Descriptor.StillPictures == b.Descriptor.StillPictures &&
		a.Descriptor.Pictures24h == b.Descriptor.Pictures24h
	if !sameFlags || !reflect.DeepEqual(a.Timing, b.Timing) {
		c.postpone(differ(Metadata, noFrame, "the VVC descriptors differ"))
	}
}

// compareCoded is [comparison.comparePictures] for main frames that stay coded.
func (c *comparison) compareCoded(frames [2]*source.Sample) error {
	f := &c.coded
	if c.frames == 0 {
		chains, err := c.views(frames)
		if err := cmp.Or(err, c.startCoded(f, frames[0].Stream, frames[1].Stream)); err != nil {
			return err
		}
		c.compareLabels(frames[0].Stream, 0, chains[0].Picture, chains[1].Picture)
	}
	if err := cmp.Or(f.follow(0, frames[0].Description), f.follow(1, frames[1].Description)); err != nil {
		return err
	}
	var contents [2][][]byte
	for side, s := range frames {
		var err error
		if contents[side], err = f.content(side, s); err != nil {
			return c.withPath(side, err)
		}
	}
	switch {
	case !slices.EqualFunc(contents[0], contents[1], bytes.Equal):
		return differ(Picture, c.frames, "coded frame %d differs", c.frames)
	case !f.videos[1].Sets.Includes(f.videos[0].Sets):
		return differ(Picture, c.frames, "coded frame %d has other parameter sets", c.frames)
	}
	c.compareShowing(frames[0], frames[1])
	return nil
}

// compareShowing compares when two coded frames are shown, which need not be in the order in which they come.
func (c *comparison) compareShowing(a, b *source.Sample) {
	timeA := bitstream.ShownAt(a.Sample)
	timeB := bitstream.ShownAt(b.Sample)
	if !c.Account.Lost(source.FrameTimesKey(a.Stream)) && !sameTime(a.Stream, timeA, b.Stream, timeB) {
		c.postpone(differ(Timing, c.frames, "coded frame %d is shown at %s against %s",
			c.frames, timeline.InSeconds(a.Stream, timeA), timeline.InSeconds(b.Stream, timeB)))
	}
}
