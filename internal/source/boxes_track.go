package source

import (
	"io"
	"math"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
)

// trackReader gives the samples of one track. It is its stream's [Index] too.
type trackReader struct {
	*demux.Track
	// video is set if the samples are uncompressed frames. It may take in other tracks.
	video  *demux.Video
	stream *Stream
	next   int64
}

// newTrackStream returns the stream of a track's samples as they are stored.
func newTrackStream(track *demux.Track) *Stream {
	stream := &Stream{Padding: CroppedPadding}
	stream.Track = track.Track
	stream.Coding = track.Coding().String()
	stream.Frames = track.Len()
	stream.Rate, stream.Steady = track.Rate()
	if !stream.Steady {
		stream.Rate = nominalRate(track)
	}
	stream.Index = &trackReader{Track: track, stream: stream}
	return stream
}

// nominalRate returns the rate of a track whose samples vary in duration: the
// one that most of them keep to, or else their average.
func nominalRate(track *demux.Track) media.Rational {
	const looks, nearly = 32, 0.01
	average := media.Rational{Num: track.Len() * int64(track.Timescale), Den: max(track.Duration(), 1)}.Reduced()
	counts := map[uint32]int{}
	for i := range int64(looks) {
		p, err := track.Packet(track.Len() * i / looks)
		counts[p.Duration]++
		if err != nil || p.Duration == 0 || counts[p.Duration] <= looks/2 {
			continue
		}
		usual := media.Rational{Num: int64(track.Timescale), Den: int64(p.Duration)}.Reduced()
		// A timescale such as 600 cannot count NTSC's frames, so a few of them are a tick longer.
		isCoarse := p.Duration < 1/nearly && math.Abs(average.Float()/usual.Float()-1) < nearly
		if !isCoarse {
			return usual
		}
	}
	return average
}

// addTrack adds a track's stream. video is nil unless it holds uncompressed pictures.
func (s *Source) addTrack(track *demux.Track, video *demux.Video) (*Stream, error) {
	stream := newTrackStream(track)
	if video != nil && video.PaddingIsAdded() {
		stream.Padding = AddedPadding
	}
	if video != nil && len(video.Tracks) > 1 {
		first, err := video.Frame(0)
		if err != nil {
			return nil, err
		}
		// The first track's header describes only its own part of the picture.
		stream.Descriptions = []*media.Description{first.Description}
		stream.Groups = nil
		stream.Transform = media.Transform{}
		stream.DisplayWidth, stream.DisplayHeight = 0, 0
	}
	r := &trackReader{Track: track, video: video, stream: stream}
	stream.Index = r
	s.add(r, stream)
	return stream, nil
}

func (r *trackReader) SkipTo(n int64) { r.next = n }

func (r *trackReader) Read(s *Sample) error {
	if r.next >= r.Len() {
		return io.EOF
	}
	if r.video != nil {
		f, err := r.video.Frame(r.next)
		if err != nil {
			return err
		}
		r.next++
		return s.fillFrame(r.stream, f)
	}
	p, err := r.Packet(r.next)
	if err != nil {
		return err
	}
	shorten(&p, r.Timescale)
	r.next += p.Count
	splitSound(&p)
	*s = Sample{Stream: r.stream, Packet: p}
	return nil
}

// fillFrame makes the sample a frame of a track or an item.
func (s *Sample) fillFrame(stream *Stream, f demux.Frame) (err error) {
	*s = Sample{Stream: stream, Packet: media.Packet{Sample: f.Sample, Count: 1, Data: f.Data}}
	s.Frame, err = stream.unpacker.Stored(f)
	return err
}

// shorten bounds a run of samples, so that sound stays close to the picture and takes little memory.
func shorten(p *media.Packet, timescale uint32) {
	const mostBytes = 1 << 20
	inHalfASecond := int64(timescale / 2 / max(p.Duration, 1))
	inMostBytes := mostBytes / max(p.Size, 1)
	p.Count = max(min(p.Count, inHalfASecond, inMostBytes), 1)
	p.Data.Size = p.Count * p.Size
}

// splitSound makes each instant of PCM a sample, where a file has samples of many.
func splitSound(p *media.Packet) {
	if p.Description == nil || p.Description.Sound == nil {
		return
	}
	instantSize := int64(p.Description.Sound.FrameSize())
	instants := p.Size / instantSize
	if instants > 1 && p.Size%instantSize == 0 && int64(p.Duration)%instants == 0 {
		p.Count *= instants
		p.Size = instantSize
		p.Duration /= uint32(instants)
	}
}
