package source

import (
	"slices"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/account"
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
	to.References = from.References
	to.Metadata = from.Metadata
}

// isQuickTime tells QuickTime files by their brands. The oldest have none.
func isQuickTime(brands []media.FourCC) bool {
	return len(brands) == 0 || slices.Contains(brands, "qt  ")
}

// dropUnreadable warns of a track whose samples cannot be had.
func (b boxOpening) dropUnreadable(track *demux.Track, why error) {
	key := account.TrackKey(track.ID)
	b.account.Lose(key, account.Dropped, "track %d cannot be read and is dropped: %v", track.ID, why)
}
