package source

import (
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
)

// OfTrack returns a source of one track of an open file, as its main stream. It
// has only the index, for a timeline to find samples in, and needs no closing.
func OfTrack(movie media.Movie, track *demux.Track) *Source {
	stream := newTrackStream(track)
	stream.IsMain = true
	return &Source{Movie: movie, Streams: []*Stream{stream}, Main: stream}
}
