//go:build cgo

package bindings

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/vvc"
	"github.com/uncv-go/uncv/media"
)

// codedVideoIn gives frames as they are stored, with the times that package bitstream describes.
type codedVideoIn struct {
	*videoIn
	// video and description are those of the latest frame.
	video       bitstream.Video
	description *media.Description
	// syntax is nil for a codec without NAL units.
	syntax *bitstream.Syntax
	// splitter is set for VVC that FFmpeg gives in pieces that are not frames.
	splitter *vvcSplitter

	// hasOwnRate means that a bare bitstream states its rate.
	hasOwnRate bool

	// early are the first packets, which wait until there are enough of them to describe the video.
	early   []*astiav.Packet
	order   bitstream.Order
	ranking ranking
}

// uncodedVideo are the codings that are only a layout, which a container may state in a way of its own.
var uncodedVideo = []string{codecRaw, "wrapped_avframe", "v210", "v308", "v408", "v410"}

func newCodedVideoIn(h *inHeader) (inTrack, error) {
	if slices.Contains(uncodedVideo, h.info.Coding) {
		return nil, fault.WrongOptions("the video is not coded, so there is no bitstream to copy; leave out the codec")
	}
	in, err := newUnopenedVideoIn(h)
	if err != nil {
		return nil, err
	}
	v := &codedVideoIn{videoIn: in, video: av.ReadCodedVideo(h.stream.CodecParameters())}
	v.syntax = bitstream.SyntaxOf(v.video.Coding)
	// It would promise an output the additions that hold the alpha, which are reported as dropped.
	takeTag(&v.info.Tags, alphaTag)
	// Not every version of FFmpeg knows this of VVC.
	v.video.Reorders = v.video.Reorders || v.syntax != nil
	if v.video.Reorders {
		v.order.Depth = bitstream.MostReordered
	}
	v.order.Place = v.placeFrame
	if v.unsplit[h.stream.Index()] {
		v.splitter = new(vvcSplitter)
	}
	if v.syntax == nil {
		// Where only some frames have timestamps, FFmpeg can work out the others for the simpler codecs.
		return v, av.SetOption(h.format, "fflags", "+genpts")
	}
	return v, v.takeHeader(v.video.Header)
}

// takeHeader reads the header of a codec of NAL units.
func (v *codedVideoIn) takeHeader(header []byte) error {
	framing, units, err := v.syntax.ReadHeader(header)
	v.video.Framing = framing
	v.video.Sets, _ = v.syntax.Update(v.video.Sets, units)
	if framing != bitstream.AnnexB {
		v.video.Preamble = slices.DeleteFunc(units, v.syntax.IsSet)
	}
	v.description = nil
	return err
}

func (v *codedVideoIn) put(p *astiav.Packet) error {
	var err error
	switch {
	case v.flushed:
	case v.splitter != nil:
		err = v.splitter.split(p, v.request.Limits, v.putFrame)
	case p != nil && p.Size() > 0:
		err = v.putFrame(p)
	}
	if p != nil || err != nil {
		return err
	}
	v.flushed = true
	if len(v.early) > 0 {
		v.info.Frames = v.packets
		err = v.start()
	}
	v.order.End()
	return err
}

func (v *codedVideoIn) putFrame(p *astiav.Packet) error {
	startsAnywhere := v.isBroadcast() || v.isBare()
	if v.packets == 0 && startsAnywhere && !v.isKey(p) {
		v.loss(leftOutBeforeKeyFrame)
		return nil
	}
	v.packets++
	if v.info.Descriptions != nil {
		return v.enter(p)
	}
	v.early = append(v.early, p.Clone())
	// Two more than may be reordered tell when the first is shown, and for how long.
	if len(v.early) < v.order.Depth+2 {
		return nil
	}
	if v.request.FirstFrameOnly {
		v.exhausted = io.EOF
	}
	return v.start()
}

func (v *codedVideoIn) isKey(p *astiav.Packet) bool {
	if v.video.Coding != codecVVC || v.video.Framing != bitstream.AnnexB {
		return p.Flags().Has(astiav.PacketFlagKey)
	}
	units, _ := bitstream.AnnexB.Split(av.PacketData(p)) // any bytes can be split at start codes
	return vvc.IsKey(units)
}

// start describes the video by its first packets, and then enters them.
func (v *codedVideoIn) start() error {
	defer v.freeEarly()
	if _, err := v.readUnits(v.early[0]); err != nil {
		return err
	}
	picture, err := v.describePicture()
	if err := cmp.Or(err, v.startRanking()); err != nil {
		return err
	}
	v.takeAskedRate()
	entry, err := v.video.Entry()
	v.description = &media.Description{Picture: picture, Entry: entry}
	v.info.Descriptions = []*media.Description{v.description}
	for _, p := range v.early {
		if err == nil {
			err = v.enter(p)
		}
	}
	return err
}

// readUnits follows the headers that come with a packet, and returns its NAL units if it has such.
func (v *codedVideoIn) readUnits(p *astiav.Packet) ([][]byte, error) {
	header := av.NewHeader(p)
	switch {
	case av.HasPalette(p):
		return nil, v.cannotCopy("has its palette in the container")
	case v.syntax == nil && header != nil && !bytes.Equal(header, v.video.Header):
		return nil, v.cannotCopy("changes its header midway")
	case v.syntax == nil:
		return nil, nil
	case header != nil:
		if err := v.takeHeader(bytes.Clone(header)); err != nil {
			return nil, err
		}
	}
	units, err := v.video.Framing.Split(av.PacketData(p))
	if err != nil {
		return nil, v.atFrame(err)
	}
	sets, changed := v.syntax.Update(v.video.Sets, units)
	if changed {
		v.video.Sets = sets
		v.description = nil
	}
	return units, nil
}

func (v *codedVideoIn) cannotCopy(why string) error {
	return fmt.Errorf("the %s video %s, and to copy that is %w", v.info.Coding, why, media.ErrUnsupported)
}

func (v *codedVideoIn) atFrame(err error) error {
	return fmt.Errorf("frame %d (%s): %w", v.decoded, v.info.Coding, err)
}

// enter puts a packet in line for its times.
func (v *codedVideoIn) enter(p *astiav.Packet) error {
	units, err := v.readUnits(p)
	if err := cmp.Or(err, v.renewDescription()); err != nil {
		return err
	}
	f := &bitstream.Frame{Length: p.Duration()}
	f.Description = v.description
	f.Data = media.DataOf(p.Data())
	f.Size = f.Data.Size
	f.Count = 1
	f.Dependent = !v.isKey(p)
	if err := v.rank(f, p, units); err != nil {
		return v.atFrame(err)
	}
	if isInOrder := v.order.Put(f); !isInOrder && v.ranking.byCount {
		return v.cannotCopy("has neither timestamps nor an order of frames that can be told")
	}
	v.decoded++
	return v.request.Limits.Check(media.LimitMemoryBytes, v.order.Size())
}

// renewDescription makes one for the frames from here on, if a header has changed.
func (v *codedVideoIn) renewDescription() error {
	if v.description != nil {
		return nil
	}
	var size int64
	for _, set := range v.video.Sets {
		size += int64(len(set))
	}
	if err := v.request.Limits.Check(media.LimitMetadataBytes, size); err != nil {
		return err
	}
	entry, err := v.video.Entry()
	v.description = &media.Description{Picture: v.info.Picture(), Entry: entry}
	return err
}

func (v *codedVideoIn) ready() bool { return v.order.Ready() }

func (v *codedVideoIn) describe() error {
	if !v.ready() {
		return fmt.Errorf("%w: the %s video has no frame to start from", media.ErrMalformed, v.info.Coding)
	}
	v.examineStereoMode()
	v.info.Frames = v.frameCount()
	return nil
}

func (v *codedVideoIn) take() (media.Packet, error) {
	p, fits := v.order.Take()
	if !fits {
		return p, v.cannotCopy("shows a frame very long after its neighbours")
	}
	return p, nil
}

func (v *codedVideoIn) freeEarly() {
	for _, p := range v.early {
		p.Free()
	}
	v.early = nil
}

func (v *codedVideoIn) free() {
	v.freeEarly()
	v.ranking.parser.Free()
	v.videoIn.free()
}
