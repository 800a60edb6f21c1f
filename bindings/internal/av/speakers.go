//go:build cgo

package av

import (
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/media"
)

// speakerOfChannel has the position of ISO/IEC 23091-3 for FFmpeg's channels, which are named beside.
var speakerOfChannel = map[Channel]media.Speaker{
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
var channelOfSpeaker = func() map[media.Speaker]Channel {
	inverse := map[media.Speaker]Channel{}
	for channel, position := range speakerOfChannel {
		inverse[position] = channel
	}
	return inverse
}()

// ChannelOf returns FFmpeg's number for a position, which may be that of the unknown channel.
func ChannelOf(position media.Speaker) Channel {
	if channel, known := channelOfSpeaker[position]; known {
		return channel
	}
	return UnknownChannel
}

// Speaker returns a channel's position, if it has one.
func (c Channel) Speaker() (position media.Speaker, known bool) {
	position, known = speakerOfChannel[c]
	return position, known
}
