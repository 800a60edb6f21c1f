package transcode

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/media"
)

const (
	timecodeTag = "timecode"
	reelTag     = "reel_name"
)

// findVVC looks at the start of a transport stream, and returns the reader to go on with.
func findVVC(r io.Reader) ([]mpegts.Stream, io.Reader) {
	const sniffSize = 2048
	peek := func(int) []byte { return nil }
	switch v := r.(type) {
	case *io.SectionReader:
		peek = func(size int) []byte {
			head := make([]byte, min(int64(size), v.Size()))
			n, _ := v.ReadAt(head, 0) // the decoder meets any error again
			return head[:n]
		}
	case *bufio.Reader:
		peek = func(size int) []byte {
			v = bufio.NewReaderSize(v, size)
			head, _ := v.Peek(size)
			r = v
			return head
		}
	}
	if !mpegts.Sniff(peek(sniffSize)) {
		return nil, r
	}
	streams := mpegts.FindVVC(peek(mpegts.HeadSize))
	return streams, r
}

func (s *session) addDecoder(src *source, r io.Reader, skip []media.TrackID, how reading) error {
	if s.Codecs == nil {
		return fmt.Errorf("it is not an uncompressed MP4, HEIF or QuickTime file, and anything else is %w", ErrNeedsCodecs)
	}
	if s.Item != 0 && src.file == nil {
		return fmt.Errorf("there is no item %d", s.Item)
	}
	vvc, r := findVVC(r)
	decoder, err := s.Codecs.Decode(s.ctx, DecodeRequest{
		Name: src.name, Reader: r, Skip: skip, KeepCodedSound: how.keepCodedSound, PictureOnly: how.pictureOnly, SkipSound: how.skipSound,
		FirstFrameOnly: how.firstFrameOnly, Rate: s.Rate,
		AllowExternal: s.AllowExternal, Limits: s.Limits, Threads: s.Threads, Warn: s.warn,
	})
	if errors.Is(err, media.ErrUnsupported) && len(vvc) > 0 {
		return fmt.Errorf("%w: the video is VVC, which needs FFmpeg 7 or later", media.ErrUnsupported)
	}
	if err != nil {
		return err
	}
	src.closers = append(src.closers, decoder)
	var streams []*stream
	for _, each := range decoder.Streams() {
		st := &stream{Stream: each, decoded: true, transient: true, timeless: each.Frames == 1 || r == nil}
		if i := slices.IndexFunc(vvc, func(v mpegts.Stream) bool { return media.TrackID(v.PID) == each.ID }); i >= 0 {
			st.isVVC, st.colour = true, vvc[i].Descriptor.Colour()
			st.relabel(st.Descriptions[0])
		}
		streams = append(streams, st)
	}
	src.streams = append(src.streams, streams...)
	src.numberTracks()
	if i := slices.IndexFunc(streams, func(each *stream) bool { return each.isPicture() && cmp.Or(s.Track, each.ID) == each.ID }); i >= 0 {
		src.main = streams[i]
	} else if s.Track != 0 && src.main == nil {
		return fmt.Errorf("there is no video track %d", s.Track)
	}
	src.keep(func(each *stream) bool { return s.Track == 0 || each == src.main || !each.isPicture() })
	src.takeMovie(decoder.Movie())
	src.feeds = append(src.feeds, &feed{read: func(u *unit) error {
		for {
			index, p, err := decoder.Next()
			if how.salvage && errors.Is(err, media.ErrMalformed) {
				s.loss("the rest is left out: %v", err)
				return io.EOF
			}
			if err != nil {
				return err
			}
			if *u = (unit{stream: streams[index], Packet: p}); src.has(u.stream) {
				u.relabel(p.Description)
				return nil
			}
		}
	}})
	return nil
}

// relabel fills in what the container says of a decoded picture and the bitstream does not.
func (s *stream) relabel(d *media.Description) {
	p := d.Picture
	if p == nil {
		return
	}
	if s.aperture != nil && p.Aperture == nil {
		p.Aperture = s.aperture
	}
	// The decoder reports limited range even where the bitstream says nothing.
	if s.isVVC && (p.Colour == nil || *p.Colour == media.UnspecifiedColour()) {
		p.Colour = s.colour
	}
}

// takeMovie takes a decoder's description of the file, unless the file was read here.
func (s *source) takeMovie(m media.Movie) {
	tag := func(key string) (value string) {
		m.Tags = slices.DeleteFunc(m.Tags, func(t media.Tag) bool {
			if t.Key == key {
				value = t.Value
			}
			return t.Key == key
		})
		return value
	}
	if m.Tags = slices.Clone(m.Tags); s.main != nil && s.main.decoded {
		text := tag(timecodeTag)
		if format, frame, err := media.ParseTimecode(text, s.main.Rate); err == nil {
			format.Reel, s.timecode = tag(reelTag), &timecode{format, frame}
		} else if text != "" {
			m.Tags = append(m.Tags, media.Tag{Key: timecodeTag, Value: text})
		}
	}
	if s.file == nil {
		s.movie = m
	}
}
