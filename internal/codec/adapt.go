package codec

import "github.com/uncv-go/uncv/media"

// publicDecoder is a [Decoder] whose streams are of the public twin type.
type publicDecoder[PublicStream any] interface {
	Movie() media.Movie
	Streams() []PublicStream
	Next() (stream int, p media.Packet, err error)
	Close() error
}

// AdaptDecoder returns a public decoder as a [Decoder], given the way to convert a stream.
func AdaptDecoder[PublicStream any](d publicDecoder[PublicStream], convert func(PublicStream) Stream) Decoder {
	return adaptedDecoder[PublicStream]{publicDecoder: d, convert: convert}
}

type adaptedDecoder[PublicStream any] struct {
	publicDecoder[PublicStream]
	convert func(PublicStream) Stream
}

func (d adaptedDecoder[PublicStream]) Streams() []Stream {
	var streams []Stream
	for _, s := range d.publicDecoder.Streams() {
		streams = append(streams, d.convert(s))
	}
	return streams
}
