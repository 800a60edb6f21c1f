package source

import (
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
)

// copyTrackHeader gives a decoded track what FFmpeg leaves out or rewords.
func copyTrackHeader(to, from *media.Track) {
	to.Name = from.Name
	to.Language = from.Language
	to.Created = from.Created
	to.Modified = from.Modified
	to.Disabled = from.Disabled
	to.AlternateGroup = from.AlternateGroup
	to.Layer = from.Layer
	to.Volume = from.Volume
	to.Repeat = from.Repeat
	to.Groups = from.Groups
	to.References = from.References
	to.Metadata = from.Metadata
	// A size or a matrix that follows from the picture is left for a writer to work out again.
	if ownDisplaySize(from, to.Picture()) != "" {
		to.DisplayWidth = from.DisplayWidth
		to.DisplayHeight = from.DisplayHeight
	}
	if _, onlyTurns := from.Transform.Orientation(); onlyTurns && matrixInWords(from.Transform) != "" {
		to.Transform = from.Transform
	}
}

// isQuickTime tells QuickTime files by their brands. The oldest have none.
func isQuickTime(brands []media.FourCC) bool {
	return len(brands) == 0 || slices.Contains(brands, "qt  ")
}

// dropUnreadable warns of a track whose samples cannot be had.
func (b boxOpening) dropUnreadable(track *demux.Track, why error) {
	key := account.Key{Kind: account.UnreadTrack, Track: track.ID}
	words := fmt.Sprintf("track %d (%v)", track.ID, track.Coding())
	value := fmt.Sprintf("%v, %s", track.Coding(), text.Count(track.Len(), "sample"))
	b.extras.add(Holding{Key: key, Words: words, Value: value, Unseen: true})
	b.account.Lose(key, account.Dropped, "track %d cannot be read and is dropped: %v", track.ID, why)
}
