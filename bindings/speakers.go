//go:build cgo

package bindings

import (
	"cmp"
	"math/bits"
	"slices"
	"strings"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/media"
)

func channelsOf(list []media.Speaker) (channels []av.Channel) {
	for _, position := range list {
		channels = append(channels, av.ChannelOf(position))
	}
	return channels
}

// positionsOf returns the positions of FFmpeg's channels, or nil if none has one.
func positionsOf(channels []av.Channel) []media.Speaker {
	var list []media.Speaker
	for _, channel := range channels {
		position, known := channel.Speaker()
		if !known {
			position = media.SpeakerUnknown
		}
		list = append(list, position)
	}
	if speaker.Known(list) == 0 {
		return nil
	}
	return list
}

// hasNoPosition reports whether a channel has a meaning that no speaker stands for, as in ambisonics.
func hasNoPosition(channel av.Channel) bool {
	_, known := channel.Speaker()
	return !known && !channel.IsBlank()
}

// speakersOf lists a mask's speakers in FFmpeg's order, which is that of their bits.
func speakersOf(mask uint64) []media.Speaker {
	var channels []av.Channel
	for bit := range av.Channel(64) {
		if mask&(1<<bit) != 0 {
			channels = append(channels, bit)
		}
	}
	return positionsOf(channels)
}

// maskOf returns the mask of some speakers, and which of them each channel of that mask is.
// The mask is zero, and the order nil, if a speaker is unknown or there twice.
func maskOf(list []media.Speaker) (mask uint64, order []int) {
	for i, position := range list {
		if channel := av.ChannelOf(position); channel != av.UnknownChannel {
			mask |= 1 << channel
		}
		order = append(order, i)
	}
	if bits.OnesCount64(mask) != len(list) {
		return 0, nil
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(av.ChannelOf(list[a]), av.ChannelOf(list[b])) })
	return mask, order
}

// reordered returns the speakers in an order. Nil leaves them as they are.
func reordered(list []media.Speaker, order []int) []media.Speaker {
	result := slices.Clone(list)
	for channel, source := range order {
		result[channel] = list[source]
	}
	return result
}

// keepsStoredOrder reports whether a codec knows nothing of speakers, and gives its channels as they are stored.
func keepsStoredOrder(id astiav.CodecID) bool {
	name := id.Name()
	hasHeader := name == "pcm_bluray" || name == "pcm_dvd"
	return !hasHeader && (strings.HasPrefix(name, "pcm_") || strings.HasPrefix(name, "adpcm_"))
}
