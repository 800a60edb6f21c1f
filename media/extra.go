package media

// Extra is something that a file holds and that no other type here has a field
// for, such as a chapter, an attachment or a kind of FFmpeg's side data.
type Extra struct {
	Kind ExtraKind
	// Track is the track that it belongs to, or zero for the whole file.
	Track TrackID
	// Name tells extras of one kind apart, and names it for the user: "the spherical projection".
	Name string
	// Value is its content, in words or as a digest. Equal content has an equal value in every container.
	// It is empty if only the presence is known. An extra is given again for each further value.
	Value string
	// Reason is why a track cannot be read. Other kinds have none.
	Reason string
}

// ExtraKind is a kind of [Extra].
type ExtraKind string

// The kinds of extra.
const (
	ExtraChapter    ExtraKind = "chapter"
	ExtraAttachment ExtraKind = "attachment"
	// ExtraTrack is a whole track that cannot be read, such as bitmap subtitles.
	ExtraTrack ExtraKind = "unread track"
	// ExtraProperty is true of a whole track or file: a projection, a role, a group of tracks.
	ExtraProperty ExtraKind = "property"
	// ExtraFrameData comes with single frames or packets, as captions do. It is
	// given again for each one that has it, in order.
	ExtraFrameData ExtraKind = "frame data"
)
