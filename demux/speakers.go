package demux

import "slices"

// repairSpeakers corrects the speaker positions of a file that an old FFmpeg wrote.
// Only the video's entry and the movie's tags tell who that was.
func (f *File) repairSpeakers() {
	isByOldFFmpeg := func(t *Track) bool {
		return t.IsVideo() && len(t.entries) > 0 && t.entries[0].IsByOldFFmpeg(f.Tags)
	}
	if !slices.ContainsFunc(f.Tracks, isByOldFFmpeg) {
		return
	}
	for _, t := range f.Tracks {
		for _, e := range t.entries {
			e.RepairSpeakers()
		}
	}
}
