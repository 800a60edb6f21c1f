// Package sink writes outputs. Each kind is one [Format], which says what it can
// hold, and one [Sink], which writes it.
package sink

import (
	"context"
	"errors"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

// Format is a kind of output, with the user's options for it.
type Format interface {
	Traits() Traits
	// New returns a sink that has written nothing yet.
	New(job Job) Sink
}

// Traits are what a job must know of a format before it opens the input.
type Traits struct {
	// Picture and Sound are the forms in which the source is to give them.
	Picture source.PictureForm
	Sound   source.SoundForm
	// HoldsEdits means that the output can copy the input's edit lists.
	HoldsEdits bool
	// Untimed means that its samples have no times, so that all tracks start together.
	Untimed bool
	// CutsSoundAsPCM means that it holds PCM, but cannot hide the ends of coded sound.
	CutsSoundAsPCM bool
	// ShowsHiddenFrames means that it takes frames that stay coded, and cannot hide those that others only need.
	ShowsHiddenFrames bool
	// LossesShowLate means that some losses are only found by [ReadBack.Review].
	LossesShowLate bool
	// ScattersHeaders means that each frame has its own, so that reading them back needs more than the file's ends.
	ScattersHeaders bool

	// onePass says whether it can be written while its input arrives.
	onePass source.OnePass

	// These say which options the format takes.
	takesFragments, takesReference, takesCodecs bool
	compressions                                []media.Compression
}

// OnePass says whether a job with some timing can write the format while its input arrives.
func (t Traits) OnePass(timing timeline.Options) source.OnePass {
	p := t.onePass
	p.Cuts = timing.Cuts()
	p.AppliesEdits = p.Cuts || timing.Edits != timeline.CarryEdits
	return p
}

// inOnePass is for a format that needs to know nothing of the frames to come.
var inOnePass = source.OnePass{IsAllowed: true}

// Job is the stages before a sink.
type Job struct {
	Timeline *timeline.Timeline
	Account  *account.Account
	Pool     *plan.Pool
}

// Settle lists what the input holds, lets a sink claim its share, and drops the rest.
func (j Job) Settle(s Claimer) error {
	j.Timeline.Source.List(j.Account)
	j.Timeline.List(j.Account)
	whyNot, err := s.Claim()
	if err != nil {
		return err
	}
	j.Account.Settle(whyNot)
	j.Timeline.LeaveOutDropped(j.Account)
	j.Timeline.Announce(j.Account)
	return j.Account.Refusal()
}

// Claimer is an output before anything is written.
type Claimer interface {
	// Claim marks in the account what the output keeps. The rest is dropped, with whyNot as the reason.
	Claim() (whyNot string, err error)
}

// Sink is one output. Its methods are called in this order.
type Sink interface {
	Claimer
	// Start plans the streams that are left, and opens the output.
	Start(ctx context.Context, to Place) error
	// Write takes a sample, and returns the bytes of its frame if it is one. It may
	// return [ErrFull], and it may leave the frame in the pool.
	Write(s *source.Sample) (frameSize int64, err error)
	// Finish completes the output, once the pool is done.
	Finish() error
	// Close frees what is left. It is needed in any case.
	Close()
	// ReadBack says how to check the finished output.
	ReadBack() ReadBack
}

// ErrFull ends a job early, and is no failure.
var ErrFull = errors.New("the output is full")

// View returns the part of a stream's picture that is to be compared.
type View = func(s *source.Stream, p *media.Picture) (*convert.Chain, error)

// ReadBack is how to read a finished output and compare it with its input.
type ReadBack struct {
	// Headerless and OpenExternal are options for reading the output.
	Headerless   *media.Picture
	OpenExternal func(location string) (media.Data, error)
	// HasOwnRate means that the rate that the user has given the input is not to be assumed of the output.
	HasOwnRate bool
	// Expected is what the output is to hold of a picture of the input. Written,
	// unless nil, is the part of a picture of the output that holds it.
	Expected, Written View
	// Review, unless nil, enters in the account what only the output's headers
	// tell. It gets nil if they cannot be read.
	Review func(output *source.Source)
	// ReviewUnseen, unless nil, stands in for it where those headers are out of reach.
	ReviewUnseen func()
}

// ReviewAt reviews the output at a place by its headers, which are nil if they cannot be read.
func (r ReadBack) ReviewAt(place Place, headers *source.Source) {
	switch {
	case headers != nil || !place.KeepsOnlyEnds:
		r.Review(headers)
	case r.ReviewUnseen != nil:
		r.ReviewUnseen()
	}
}
