package sink

import (
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
)

// Unwritten plans pictures and keeps the account as every sink does, for an
// output that is worked out when it is read, and so is no [Sink].
type Unwritten struct{ planner planner }

// Fit leads a draft to what an output can hold.
type Fit = func(s *source.Stream, d *plan.Draft) (*plan.Plan, error)

// NewUnwritten needs no pool in the job. Of the options, it uses Picture and Limits.
func NewUnwritten(job Job, options *Options, target plan.Target, fit Fit) *Unwritten {
	u := &Unwritten{planner: newPlanner(job, options, target)}
	u.planner.fit = fit
	return u
}

// Draft returns the part of a stream's picture that the user asks for.
func (u *Unwritten) Draft(s *source.Stream, p *media.Picture) (*plan.Draft, error) {
	return u.planner.draft(s, p)
}

// Plan returns that of a description. The first time, it enters the plan's losses in the account.
func (u *Unwritten) Plan(s *source.Stream, d *media.Description) (*plan.Plan, error) {
	made, err := u.planner.planFor(s, d)
	if err != nil {
		return nil, err
	}
	return made.Plan, nil
}

// ClaimMainPicture claims the main stream, and all labels until [Unwritten.CompareLabels] finds otherwise.
func (u *Unwritten) ClaimMainPicture() { u.planner.claimMainPicture() }

// ClaimFirstTimecode returns the timecode of the first frame, or nil, and enters any others in the account.
func (u *Unwritten) ClaimFirstTimecode() (*source.Timecode, error) {
	return claimFirstTimecode(u.planner.Job)
}

// CompareLabels enters in the account the labels of a stream's picture that the output does not keep.
func (u *Unwritten) CompareLabels(s *source.Stream, wanted, got *media.Picture) {
	u.planner.compareLabelsOf(s, wanted, got)
}
