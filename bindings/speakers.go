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

// speakerOfChannel has the position of ISO/IEC 23091-3 for FFmpeg's channels, which are named beside.
var speakerOfChannel = map[av.Channel]media.Speaker{
	0:  0,  // front left
	1:  1,  // front right
	2:  2,  // front centre
	3:  3,  // low frequency
	4:  8,  // back left
	5:  9,  // back right
	6:  6,  // front left of centre
	7:  7,  // front right of centre
	8:  10, // back centre
	9:  4,  // side left
	10: 5,  // side right
	11: 25, // top centre
	12: 17, // top front left
	13: 19, // top front centre
	14: 18, // top front right
	15: 20, // top back left
	16: 22, // top back centre
	17: 21, // top back right
	31: 15, // wide left
	32: 16, // wide right
	33: 11, // surround direct left
	34: 12, // surround direct right
	35: 26, // low frequency 2
	36: 23, // top side left
	37: 24, // top side right
	38: 29, // bottom front centre
	39: 27, // bottom front left
	40: 28, // bottom front right
	41: 13, // side surround left
	42: 14, // side surround right
	43: 30, // top surround left
	44: 31, // top surround right

	29: speaker.LeftTotal,
	30: speaker.RightTotal,
}

// channelOfSpeaker is the inverse of speakerOfChannel.
var channelOfSpeaker = func() map[media.Speaker]av.Channel {
	inverse := map[media.Speaker]av.Channel{}
	for channel, position := range speakerOfChannel {
		inverse[position] = channel
	}
	return inverse
}()

// channelOf returns FFmpeg's number for a position, which may be that of the unknown channel.
func channelOf(position media.Speaker) av.Channel {
	if channel, known := channelOfSpeaker[position]; known {
		return channel
	}
	return av.UnknownChannel
}

func channelsOf(list []media.Speaker) (channels []av.Channel) {
	for _, position := range list {
		channels = append(channels, channelOf(position))
	}
	return channels
}

// positionsOf returns the positions of FFmpeg's channels, or nil if none has one.
func positionsOf(channels []av.Channel) []media.Speaker {
	var list []media.Speaker
	for _, channel := range channels {
		position, known := speakerOfChannel[channel]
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
	_, known := speakerOfChannel[channel]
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
		if channel, known := channelOfSpeaker[position]; known {
			mask |= 1 << channel
		}
		order = append(order, i)
	}
	if bits.OnesCount64(mask) != len(list) {
		return 0, nil
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(channelOf(list[a]), channelOf(list[b])) })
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
