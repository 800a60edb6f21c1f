package moviebox

import "github.com/uncv-go/uncv/media"

// EditsFrom returns the edits of a track whose first sample lies at start, for samples that count from zero instead.
func EditsFrom(t *media.Track, start int64, movieTimescale uint32) []media.Edit {
	if start == 0 {
		return t.Edits
	}
	given := t.Edits
	if len(given) == 0 {
		given = []media.Edit{{Rate: media.NormalRate}}
	}
	var edits []media.Edit
	for _, e := range given {
		if e.MediaTime != media.EmptyEdit {
			// An edit that begins before the first sample shows nothing until then.
			early := start - e.MediaTime
			if wait := media.Rescale(early, t.Timescale, movieTimescale); wait > 0 {
				edits = append(edits, media.Edit{Duration: wait, MediaTime: media.EmptyEdit, Rate: media.NormalRate})
				e.Duration = max(e.Duration-wait, 0)
			}
			e.MediaTime = max(e.MediaTime-start, 0)
		}
		edits = append(edits, e)
	}
	return edits
}
