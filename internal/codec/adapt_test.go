package codec

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

type publicStream Stream

type decoderOf struct {
	Decoder
	streams []publicStream
}

func (d decoderOf) Streams() []publicStream { return d.streams }

func TestAnAdaptedDecoderGivesItsStreamsInOrder(t *testing.T) {
	for _, c := range []struct {
		public []publicStream
		want   []Stream
	}{
		{nil, nil},
		{[]publicStream{{Coding: "h264"}, {Frames: 3}}, []Stream{{Coding: "h264"}, {Frames: 3}}},
	} {
		adapted := AdaptDecoder(decoderOf{streams: c.public}, func(s publicStream) Stream { return Stream(s) })
		assert.Equal(t, c.want, adapted.Streams())
	}
}
