package transcode

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/media"
)

// chooseVideo finds the picture that the options mean.
func (s *session) chooseVideo(f *demux.File) (*demux.Video, error) {
	switch track, item := f.Track(s.Track), f.Item(s.Item); {
	case s.Track != 0 && s.Item != 0:
		return nil, wrongOptions("choose a track or an item, not both")
	case s.Track != 0 && track == nil:
		return nil, fmt.Errorf("there is no track %d", s.Track)
	case s.Item != 0 && item == nil:
		return nil, fmt.Errorf("there is no item %d", s.Item)
	case track != nil:
		return track.Video()
	case item != nil:
		return item.Video()
	default:
		return f.Video()
	}
}

func (s *session) addFile(src *source, how reading) error {
	src.movie = src.file.Movie
	v, err := s.chooseVideo(src.file)
	if errors.Is(err, demux.ErrCoded) {
		return s.addCodedFile(src, how, err)
	}
	for _, w := range src.file.Warnings {
		w.Loss = w.Loss && !how.pictureOnly
		s.warn(w)
	}
	if err == nil && !how.compose && len(v.Tracks) > 1 {
		v, err = v.Tracks[0].Video()
	}
	if err == nil && how.withAlpha {
		v, err = v.WithAlpha()
	}
	if err != nil {
		return err
	}
	if v.Len() == 0 {
		return demux.ErrNoPicture
	}
	if len(v.Items) > 0 {
		return s.addItem(src, v)
	}
	var skip []media.TrackID
	for _, t := range src.file.Tracks {
		if how.decodeSound && s.Codecs != nil && hasCodedSound(t) {
			continue
		}
		switch skip = append(skip, t.ID); {
		case t == v.Tracks[0]:
			err = src.addTrack(t, v)
			src.main = src.streams[len(src.streams)-1]
		case how.pictureOnly || slices.Contains(v.Tracks, t) || s.Track != 0 && t.IsVideo():
		default:
			err = s.addSideTrack(src, t)
		}
		if err != nil {
			return err
		}
	}
	if len(skip) < len(src.file.Tracks) {
		err = s.addDecoder(src, src.reader(), skip, how)
	}
	src.sortStreams()
	return err
}

func hasCodedSound(t *demux.Track) bool {
	return t.Handler == media.HandlerSound && t.Len() > 0 && t.Err() == nil && t.Descriptions[0].Sound == nil
}

// sortStreams restores the order of the file's tracks, whoever reads them.
func (src *source) sortStreams() {
	place := func(s *stream) int { return slices.Index(src.file.Tracks, src.file.Track(s.ID)) }
	slices.SortStableFunc(src.streams, func(a, b *stream) int { return place(a) - place(b) })
}

func (s *session) addSideTrack(src *source, t *demux.Track) error {
	switch {
	case t.Err() != nil:
		s.loss("track %d cannot be read and is dropped: %v", t.ID, t.Err())
		return nil
	case t.Len() == 0:
		s.note("track %d is empty and is left out", t.ID)
		return nil
	}
	v, _ := t.Video() // any other track goes as packets
	return src.addTrack(t, v)
}

// addCodedFile leaves pictures and coded sound to the codecs. The other tracks
// are read here, where nothing of them is lost.
func (s *session) addCodedFile(src *source, how reading, coded error) error {
	if s.Codecs == nil {
		return fmt.Errorf("%w, which is %w", coded, ErrNeedsCodecs)
	}
	var own []*demux.Track
	var skip []media.TrackID
	for _, t := range src.file.Tracks {
		if !t.IsVideo() && !hasCodedSound(t) {
			own, skip = append(own, t), append(skip, t.ID)
		}
	}
	if err := s.addDecoder(src, src.reader(), skip, how); err != nil {
		return err
	}
	src.movie.Brands = nil
	for _, each := range src.streams {
		if t := src.file.Track(each.ID); t != nil {
			each.Name, each.Language, each.Created, each.Modified = t.Name, t.Language, t.Created, t.Modified
			each.Disabled, each.AlternateGroup, each.References, each.Metadata = t.Disabled, t.AlternateGroup, t.References, t.Metadata
			each.aperture = codedAperture(t)
			each.relabel(each.Descriptions[0])
		}
	}
	for _, t := range own {
		if t.Handler == media.HandlerTimecode {
			src.timecode = nil
		}
		if err := s.addSideTrack(src, t); err != nil {
			return err
		}
	}
	src.sortStreams()
	return nil
}

// codedAperture reads the clean aperture, which FFmpeg does not pass on exactly.
func codedAperture(t *demux.Track) *media.Aperture {
	if !t.IsVideo() || len(t.Descriptions) == 0 || t.Descriptions[0].Entry == nil {
		return nil
	}
	stored := *t.Descriptions[0].Entry
	var p media.Picture
	p.Width, p.Height = entry.VisualDimensions(stored)
	boxes := box.Parse(stored).Children(entry.VisualSize)
	if picturebox.ReadLabels(&boxes, &p, picturebox.InTrack); p.Unpadded() != p.Bounds() {
		return new(media.NewAperture(p.Unpadded(), p.Bounds().Size()))
	}
	return p.Aperture
}

// delayOf returns when a track's media time zero is shown, going by its first edits.
func delayOf(t *media.Track, movieTimescale uint32) int64 {
	var wait int64
	for _, e := range t.Edits {
		if e.MediaTime != media.EmptyEdit {
			return nearest(wait, movieTimescale, t.Timescale) - e.MediaTime
		}
		wait = min(wait+e.Duration, 1<<60)
	}
	return 0
}

// nearest converts a time between timescales, rounding to the nearest tick.
func nearest(time int64, from, to uint32) int64 { return media.Rescale(2*time, from, to) / 2 }

// soundPacketBytes bounds a packet of sound, whose length is also at most half a second.
const soundPacketBytes = 1 << 20

func (src *source) addTrack(t *demux.Track, v *demux.Video) error {
	s := &stream{Stream: Stream{Track: t.Track, Coding: t.Coding().String(), Start: delayOf(&t.Track, src.movie.Timescale), Frames: t.Len()}, track: t, video: v}
	if s.Rate, s.Steady = t.Rate(); !s.Steady {
		s.Rate = media.Rational{Num: t.Len() * int64(t.Timescale), Den: max(t.Duration(), 1)}.Reduced()
	}
	if v != nil && len(v.Tracks) > 1 {
		first, err := v.Frame(0)
		if err != nil {
			return err
		}
		s.Descriptions, s.Groups, s.Transform = []*media.Description{first.Description}, nil, media.Transform{}
		s.DisplayWidth, s.DisplayHeight = 0, 0
	}
	var n int64
	f := &feed{stream: s, seek: func(time int64) { n = t.SampleAt(max(time, 0)) }}
	f.timeOf = func(frame int64) (int64, error) {
		if frame >= t.Len() {
			return t.Duration(), nil
		}
		p, err := t.Packet(frame)
		return p.Time, err
	}
	f.read = func(u *unit) (err error) {
		if n >= t.Len() {
			return io.EOF
		}
		if *u = (unit{stream: s}); v != nil {
			u.frame, err = v.Frame(n)
			u.Packet = media.Packet{Sample: u.frame.Sample, Count: 1, Data: u.frame.Data}
		} else if u.Packet, err = t.Packet(n); err == nil {
			u.Count = max(min(u.Count, int64(t.Timescale/2/max(u.Duration, 1)), soundPacketBytes/max(u.Size, 1)), 1)
			u.Data.Size = u.Count * u.Size
		}
		n += u.Count
		splitSound(&u.Packet)
		return err
	}
	src.streams, src.feeds = append(src.streams, s), append(src.feeds, f)
	return nil
}

// splitSound makes each instant of PCM a sample, where a file has packets of many.
func splitSound(p *media.Packet) {
	if p.Description == nil || p.Description.Sound == nil {
		return
	}
	size := int64(p.Description.Sound.FrameSize())
	if frames := p.Size / size; frames > 1 && p.Size%size == 0 && int64(p.Duration)%frames == 0 {
		p.Count, p.Size, p.Duration = p.Count*frames, size, p.Duration/uint32(frames)
	}
}

func (s *session) addItem(src *source, v *demux.Video) error {
	frame, err := v.Frame(0)
	if err != nil {
		return err
	}
	main := s.timelessStream(frame.Description, 1)
	main.video, main.ID, main.Coding = v, 1, v.Items[0].Type.String()
	frame.Duration = uint32(main.Rate.Den)
	done := false
	src.main, src.streams = main, []*stream{main}
	src.feeds = []*feed{{stream: main, read: func(u *unit) error {
		if done {
			return io.EOF
		}
		*u, done = unit{stream: main, frame: frame, Packet: media.Packet{Sample: frame.Sample, Count: 1, Data: frame.Data}}, true
		return nil
	}}}
	return nil
}
