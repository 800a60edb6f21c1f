//go:build cgo

package bindings

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/internal/vvc"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// FFmpeg 5.1 has a name for VVC and nothing else. To copy it, this file finds it in
// a container, cuts it into frames and describes it, in the same way for every version.

// startsAsBareVVC reports whether Annex B starts at once, and has a sequence parameter set of VVC before any slice.
func startsAsBareVVC(head []byte) bool {
	units := (&bitstream.Scanner{}).Scan(head)
	if len(units) == 0 || slices.Max(head[:units[0].Offset-1]) != 0 {
		return false
	}
	data := vvc.AccessUnit(units).Data()
	if first := slices.IndexFunc(data, vvc.IsSlice); first >= 0 {
		data = data[:first]
	}
	coding, _ := mpegts.CodingOf(data) // what cannot be read is no VVC
	return coding != nil
}

// adoptVVC makes video of the streams of VVC that the demuxer has not recognised.
func (d *decoder) adoptVVC() error {
	if d.demuxer == formatMPEGTS {
		head, err := d.readable().Slice(0, min(d.readable().Size, mpegts.HeadSize)).Bytes()
		if err != nil {
			return err
		}
		d.tabled = mpegts.FindVVC(head)
	}
	for _, s := range d.format.Streams() {
		parameters := s.CodecParameters()
		tabled, isTabled := d.tabledVVC(s)
		isInBoxes := d.demuxer == formatMOV && slices.Contains([]string{"vvc1", "vvi1"}, codecTagOf(s))
		switch {
		case tabled.TemporalSubset:
			// It is no video by itself, and FFmpeg would take it for anything.
			av.SetData(parameters)
		case parameters.CodecID().Name() == codecVVC:
		case isTabled || d.demuxer == formatData:
			av.SetVideoCoding(parameters, av.FindCodec(codecVVC))
			put(&d.unsplit, s.Index(), true)
		case isInBoxes:
			av.SetVideoCoding(parameters, av.FindCodec(codecVVC))
			if err := d.readVVCConfiguration(s); err != nil {
				return err
			}
		}
	}
	return nil
}

// tabledVVC returns what the tables of a transport stream say of a stream, if they have it as VVC.
func (d *decoder) tabledVVC(s *astiav.Stream) (tabled mpegts.Stream, found bool) {
	i := slices.IndexFunc(d.tabled, func(t mpegts.Stream) bool { return int(t.PID) == s.ID() })
	if i < 0 {
		return tabled, false
	}
	return d.tabled[i], true
}

// readVVCConfiguration gives a track of MP4 the header that the demuxer has passed over.
func (d *decoder) readVVCConfiguration(s *astiav.Stream) error {
	data := d.readable()
	file, err := demux.NewReader(data.Source, data.Size, demux.Options{Limits: d.request.Limits})
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // nothing was written
	track := file.Track(d.idOf(s))
	if track == nil || len(track.Descriptions) != 1 || track.Descriptions[0].Entry == nil {
		return fmt.Errorf("%w: VVC with several sample entries needs FFmpeg 7 or later", media.ErrUnsupported)
	}
	boxes := box.Parse(*track.Descriptions[0].Entry).Children(entry.VisualSize)
	if !boxes.Has("vvcC") {
		return fmt.Errorf("%w: track %d has no vvcC box", media.ErrMalformed, track.ID)
	}
	r := boxes.Take("vvcC").Read().Full(0)
	return cmp.Or(av.SetExtraData(s.CodecParameters(), r.Bytes(r.Len())), r.Err())
}

// describeVVC makes an empty frame say what the parameter sets do, and takes what a descriptor adds.
func (v *codedVideoIn) describeVVC(frame *astiav.Frame) error {
	coding, err := mpegts.CodingOf(v.video.Sets)
	if coding == nil {
		return cmp.Or(err, fmt.Errorf("%w: the VVC video starts without a sequence parameter set", media.ErrMalformed))
	}
	name := map[vvc.ChromaFormat]string{
		vvc.Monochrome: "gray", vvc.Chroma420: "yuv420p", vvc.Chroma422: "yuv422p", vvc.Chroma444: "yuv444p",
	}[coding.Chroma]
	if coding.Bits > 8 {
		// FFmpeg has no formats of odd depths.
		name += fmt.Sprintf("%dle", coding.Bits+coding.Bits%2)
	}
	frame.SetWidth(coding.Size.X)
	frame.SetHeight(coding.Size.Y)
	frame.SetPixelFormat(astiav.FindPixelFormatByName(name))
	// What FFmpeg has found differs between its versions.
	v.describer.probed = av.Unstated()
	if u := coding.Usability; u != nil {
		p := &media.Picture{Layout: pixfmt.MustParse("yuv420p")}
		p.Labels = media.Labels{Colour: u.Colour, Aspect: u.Aspect, ChromaLocation: u.ChromaLocation}
		av.OfFrame(frame).Write(p)
	}
	v.video.Delay = coding.Reordered
	v.takeRateOfVVC(coding.Rate)
	v.takeDescriptors()
	return nil
}

func (v *codedVideoIn) takeRateOfVVC(stated media.Rational) {
	if max(stated.Num, stated.Den) > math.MaxInt32 {
		stated = media.Rational{}
	}
	switch {
	case v.isBare():
		v.setRate(cmp.Or(stated, defaultRate))
		v.hasOwnRate = stated.Num != 0
		if v.request.Rate.Num == 0 && !v.hasOwnRate {
			v.note(guessedRate, v.info.Rate)
		}
	case v.isBroadcast() && stated.Num != 0 && (isNear(stated, v.info.Rate) || v.stream.AvgFrameRate().Num() == 0):
		v.setRate(stated)
	}
}

// takeDescriptors makes those of a transport stream the container's word on the labels.
func (v *codedVideoIn) takeDescriptors() {
	tabled, _ := v.tabledVVC(v.stream)
	v.video.Descriptors = tabled.Bytes()
	if tabled.IsCutOff {
		v.loss("a VVC descriptor of track %d is too short to be read, and is dropped", v.info.ID)
	}
	stated := &v.describer.container.Stated
	stated.Fields = cmp.Or(tabled.Descriptor.Fields(), stated.Fields)
	if colour := tabled.Descriptor.Colour(); colour != nil {
		stated.Code = *colour
		stated.Code.FullRange = false
		stated.Range = convert.RangeLimited
		if colour.FullRange {
			stated.Range = convert.RangeFull
		}
	}
}

// vvcSplitter makes a packet of each frame, out of packets that start and end anywhere.
type vvcSplitter struct {
	vvc.Splitter
	// stamps are the times of the packets in which no frame has been found to start yet.
	stamps []vvcStamp
	// given is where the last frame that was given starts.
	given int64
}

// vvcStamp is the times of the first frame that starts at or after an offset.
type vvcStamp struct{ offset, pts, dts int64 }

// split takes a packet, or nil at the end, and passes on the frames that it completes.
func (s *vvcSplitter) split(p *astiav.Packet, limits media.Limits, use func(*astiav.Packet) error) error {
	var whole []vvc.AccessUnit
	if p == nil {
		whole = s.End()
	} else {
		s.stamps = append(s.stamps, vvcStamp{offset: s.Position(), pts: p.Pts(), dts: p.Dts()})
		whole = s.Split(av.PacketData(p))
	}
	frame := astiav.AllocPacket()
	defer frame.Free()
	for _, units := range whole {
		if err := s.fill(frame, units); err != nil {
			return err
		}
		if err := use(frame); err != nil {
			return err
		}
	}
	return limits.Check(media.LimitMemoryBytes, s.Position()-s.given)
}

func (s *vvcSplitter) fill(frame *astiav.Packet, units vvc.AccessUnit) error {
	data, _ := bitstream.AnnexB.Join(units.Data()) // a start code suits a unit of any size
	frame.Unref()
	if err := frame.AllocPayload(len(data)); err != nil {
		return err
	}
	copy(av.PacketData(frame), data)
	s.given = units[0].Offset
	for len(s.stamps) > 0 && s.stamps[0].offset < s.given {
		frame.SetPts(s.stamps[0].pts)
		frame.SetDts(s.stamps[0].dts)
		s.stamps = s.stamps[1:]
	}
	return nil
}
