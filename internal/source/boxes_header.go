package source

import (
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
