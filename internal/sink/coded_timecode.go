package sink

import (
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
)

// claimFirstTimecode returns the timecode of the first frame, or nil. That is all
// that a foreign container keeps, so it enters any jumps and further timecodes in the account.
func claimFirstTimecode(job Job) (*source.Timecode, error) {
	all, err := job.Timeline.Timecodes()
	if len(all) == 0 {
		return nil, err
	}
	for i, timecodes := range all {
		stream := timecodes.Stream
		switch {
		case stream == nil:
		case i > 0:
			job.Account.Drop("the output has room for one timecode", account.TrackKey(stream.ID))
		case len(timecodes.Runs) > 1:
			jump := timecodes.Runs[1]
			job.Account.Lose(account.TrackKey(stream.ID), account.Changed,
				"only the first frame's timecode is kept of %v, which jumps to %v after %.3f s",
				stream, jump.Timecode, jump.Start)
		}
	}
	return &all[0].Runs[0].Timecode, nil
}
