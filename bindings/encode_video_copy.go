//go:build cgo

package bindings

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/bitstream"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/media"
)

// codedVideoOut writes frames as they are, but for the framing that the container needs.
type codedVideoOut struct {
	*outHeader
	// video is what the latest entry carries.
	video *bitstream.Video
	entry *media.Box
	// reframer is nil for a codec without NAL units.
	reframer *bitstream.Reframer
	timeBase astiav.Rational

	schedule bitstream.Schedule
	// ahead are the frames that wait for the schedule to see those after them. sent counts the others.
	ahead []media.Packet
	sent  int64
}

func newCodedVideoOut(h *outHeader) (outTrack, error) {
	v := &codedVideoOut{outHeader: h, timeBase: perSecond(h.info.Timescale)}
	if err := v.follow(h.info.Descriptions[0]); err != nil {
		return nil, err
	}
	if err := h.checkHoldsVideo(v.video.Coding); err != nil {
		return nil, err
	}
	if h.isUntimed() {
		v.timeBase = av.Ratio(media.Rational{Num: h.info.Rate.Den, Den: h.info.Rate.Num})
	}
	if v.video.Reorders {
		v.schedule.Delay = v.video.Delay
	}
	p := h.info.Picture()
	aperture := media.Tag{Key: apertureTag, Value: formatAperture(p)}
	if err := h.addStream(v.timeBase, v.describe, aperture); err != nil {
		return nil, err
	}
	av.OfStream(h.stream).Write(p)
	h.stream.SetAvgFrameRate(av.Ratio(h.info.Rate))
	return v, h.startVVC(v.video)
}

// broadcastVideo is what the streams of MPEG-2 hold, of which their muxers say nothing. They take any codec, as bytes.
var broadcastVideo = map[string][]string{
	formatMPEGTS: {"mpeg1video", "mpeg2video", "mpeg4", codecH264, codecHEVC, codecVVC, "dirac", "cavs", "avs2", "vc1"},
	formatMPEGPS: {"mpeg1video", "mpeg2video", "mpeg4", codecH264, codecHEVC},
	formatVOB:    {"mpeg1video", "mpeg2video", "mpeg4", codecH264, codecHEVC},
}

func (e *encoder) checkHoldsVideo(coding string) error {
	id := av.FindCodec(coding)
	holds, _ := e.muxer.Holds(id)
	listed, isBroadcast := broadcastVideo[e.muxer.Name()]
	switch {
	case isBroadcast:
		holds = slices.Contains(listed, coding)
	case e.isBareVVC():
		holds = coding == codecVVC
	case coding == codecVVC && !holds:
		return fmt.Errorf("%w: FFmpeg %s cannot write VVC to %s; a transport stream takes it",
			media.ErrUnsupported, Version(), e.muxer.Name())
	case !e.muxer.IsBare():
		holds = !cannotHold(e.muxer, id)
	}
	if !holds {
		return fault.WrongOptions("%s cannot hold %s, so the video cannot be copied to it", e.muxer.Name(), coding)
	}
	return nil
}

// hasHeaderInBand reports whether the container has no place for a codec's header but in its frames.
func (v *codedVideoOut) hasHeaderInBand() bool { return !v.muxer.WantsGlobalHeader() }

func (v *codedVideoOut) describe(parameters *astiav.CodecParameters) (err error) {
	stated := *v.video
	if bitstream.SyntaxOf(stated.Coding) != nil {
		if v.reframer, stated.Header, err = bitstream.NewReframer(v.video, v.hasHeaderInBand()); err != nil {
			return err
		}
	}
	// The tags of such codecs say how the units are framed, or which container they come from.
	isReframed := v.reframer != nil && (v.hasHeaderInBand() || stated.Framing == bitstream.AnnexB)
	if isReframed || !v.muxer.TakesTag(av.FindCodec(stated.Coding), astiav.CodecTag(stated.Tag)) {
		stated.Tag = 0
	}
	return av.WriteCodedVideo(parameters, &stated, v.info.Picture().Unpadded().Size())
}

// needsColourBox reports whether a track has a colour that its bitstream is not known to state.
// Unasked, the muxer writes only one that is specified in full.
func needsColourBox(t outTrack) bool {
	unspecified := new(media.UnspecifiedColour())
	switch v := t.(type) {
	case *codedVideoOut:
		return *cmp.Or(v.info.Picture().Colour, unspecified) != *cmp.Or(v.video.Labels.Colour, unspecified)
	case *videoOut:
		// A file is read back, to see what its encoder has kept.
		return v.isStream() && *cmp.Or(v.opened.Colour, unspecified) != *unspecified
	default:
		return false
	}
}

// follow takes the description of a frame.
func (v *codedVideoOut) follow(d *media.Description) (err error) {
	if d == nil || d.Entry == v.entry {
		return nil
	}
	v.entry = d.Entry
	v.video, err = bitstream.VideoOf(d)
	return err
}

func (v *codedVideoOut) write(p media.Packet) error {
	frame, err := p.Data.Bytes()
	if err := cmp.Or(err, v.follow(p.Description)); err != nil {
		return err
	}
	if frame, err = v.reframed(frame, !p.Dependent); err != nil {
		return fmt.Errorf("frame %d: %w", v.taken(), err)
	}
	if v.taken() == 0 {
		v.noteLead(p.Sample)
		v.tellOfUntimedStart(p.Sample, frame)
	}
	p.Data = media.DataOf(frame)
	v.ahead = append(v.ahead, p)
	v.schedule.Put(p.Sample)
	if v.video.Reorders {
		return v.sendAllBut(bitstream.MostReordered)
	}
	return v.sendAllBut(0)
}

// taken counts the frames that have been written or wait to be.
func (v *codedVideoOut) taken() int64 { return v.sent + int64(len(v.ahead)) }

func (v *codedVideoOut) reframed(frame []byte, isKey bool) ([]byte, error) {
	if v.reframer != nil {
		return v.reframer.Reframe(frame, v.video, isKey)
	}
	_, isBroadcast := broadcastVideo[v.muxer.Name()]
	needsHeader := isKey && v.video.RepeatsHeader() && (isBroadcast || v.muxer.IsBare())
	if needsHeader && !bytes.HasPrefix(frame, v.video.Header) {
		return slices.Concat(v.video.Header, frame), nil
	}
	return frame, nil
}

// sendAllBut writes frames until so many wait.
func (v *codedVideoOut) sendAllBut(left int) error {
	for len(v.ahead) > left {
		if err := v.fillPacket(v.ahead[0]); err != nil {
			return err
		}
		v.ahead = slices.Delete(v.ahead, 0, 1)
		v.sent++
		if err := v.send(v.timeBase); err != nil {
			return err
		}
	}
	return nil
}

func (v *codedVideoOut) fillPacket(p media.Packet) error {
	v.packet.Unref()
	if err := v.packet.AllocPayload(int(p.Data.Size)); err != nil {
		return err
	}
	if _, err := p.Data.ReadAt(av.PacketData(v.packet), 0); err != nil {
		return err
	}
	if !p.Dependent {
		v.packet.SetFlags(astiav.NewPacketFlags(astiav.PacketFlagKey))
	}
	v.packet.SetDts(v.schedule.Next())
	v.packet.SetPts(bitstream.ShownAt(p.Sample))
	v.packet.SetDuration(int64(p.Duration))
	if v.isUntimed() {
		v.packet.SetDts(v.sent)
		v.packet.SetPts(v.sent)
		v.packet.SetDuration(1)
	}
	return nil
}

func (v *codedVideoOut) finish() error { return v.sendAllBut(0) }

func (v *codedVideoOut) free() {}
