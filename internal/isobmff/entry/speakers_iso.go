package entry

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// isoLayouts are the channel configurations of ISO/IEC 23091-3.
var isoLayouts = map[uint8]speakers{
	1:  {2},
	2:  {0, 1},
	3:  {2, 0, 1},
	4:  {2, 0, 1, 10},
	5:  {2, 0, 1, 4, 5},
	6:  {2, 0, 1, 4, 5, 3},
	7:  {2, 6, 7, 0, 1, 4, 5, 3},
	9:  {0, 1, 10},
	10: {0, 1, 4, 5},
	11: {2, 0, 1, 4, 5, 10, 3},
	12: {2, 0, 1, 4, 5, 8, 9, 3},
	13: {2, 6, 7, 0, 1, 13, 14, 8, 9, 10, 3, 26, 19, 17, 18, 23, 24, 25, 20, 21, 22, 29, 27, 28},
	14: {2, 0, 1, 4, 5, 3, 17, 18},
}

// channelStructured is the stream_structure of sound that has channels and no objects.
const channelStructured = 1

func readChnl(r *box.Reader, channels int) speakers {
	if r.U8() != channelStructured {
		return nil
	}
	var list speakers
	if layout := r.U8(); layout != 0 {
		omitted := r.Uint(8) // a bit for each of the layout's channels that the track lacks
		for i, speaker := range isoLayouts[layout] {
			if omitted>>i&1 == 0 {
				list = append(list, speaker)
			}
		}
		return list
	}
	// Without a defined layout, each channel's position follows.
	const byAngle = 126
	for range r.Holds(uint64(channels), 1) {
		speaker := min(media.Speaker(r.U8()), media.SpeakerUnknown)
		if speaker == byAngle {
			speaker = media.SpeakerUnknown
			r.Bytes(3) // azimuth, elevation
		}
		list = append(list, speaker)
	}
	return list
}

func writeChnl(w *box.Writer, list speakers) {
	w.U8(channelStructured, 0) // no defined layout
	for _, speaker := range list {
		// ISO has no position for a downmix.
		w.U8(uint8(min(speaker, media.SpeakerUnknown)))
	}
}
