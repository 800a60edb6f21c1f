package source

import (
	"context"
	"io"

	"github.com/uncv-go/uncv/media"
)

// addTrackDecoder has the codecs read all tracks but some. Their edits are left
// to the timeline, which treats them as it does those of the tracks that we read.
func (b boxOpening) addTrackDecoder(ctx context.Context, skip []media.TrackID) error {
	r, err := b.addDecoder(ctx, b.trackRequest(skip))
	if err != nil {
		return err
	}
	for _, stream := range r.streams {
		track := b.file.Track(stream.ID)
		if track == nil {
			continue
		}
		copyTrackHeader(&stream.Track, &track.Track)
		r.labelFromBoxes(stream, track)
		if !stream.EditsIgnored {
			continue
		}
		coded := newTrackStream(track)
		// Without a first sample to read, the decoder has nothing either.
		first, _ := track.Packet(0)
		coded.Start = int64(first.CompositionOffset)

		stream.Coded = coded
		stream.Times = StoredTimes
		stream.Start += media.Rescale(coded.Start, coded.Timescale, stream.Timescale)
		stream.Steady = coded.Steady && coded.Rate == stream.Rate
		again := &replay{opening: b, of: r, stream: stream}
		b.closers = append(b.closers, again)
		stream.Replay = func() (Reader, error) { return again.start(ctx) }
	}
	return nil
}

// replay decodes one track again, by itself.
type replay struct {
	opening boxOpening
	of      *decodedReader
	stream  *Stream
	// latest is the decoder of the last start, or nil.
	latest io.Closer
}

func (p *replay) start(ctx context.Context) (Reader, error) {
	_ = p.Close() // nothing was written
	var others []media.TrackID
	for _, track := range p.opening.file.Tracks {
		if track.ID != p.stream.ID {
			others = append(others, track.ID)
		}
	}
	decoder, err := p.opening.options.Codecs.Decode(ctx, p.opening.trackRequest(others))
	if err != nil {
		return nil, err
	}
	p.latest = decoder

	r := *p.of
	r.decoder = decoder
	r.streams = nil
	for _, described := range decoder.Streams() {
		// What is no track, such as a cover picture, gets a stream that nobody wants.
		stream := &Stream{Stream: described}
		if described.ID == p.stream.ID {
			stream = p.stream
		}
		r.streams = append(r.streams, stream)
	}
	return &r, nil
}

func (p *replay) Close() error {
	latest := p.latest
	p.latest = nil
	if latest == nil {
		return nil
	}
	return latest.Close()
}
