package sink

import (
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
)

// planner is what every sink has: it plans each picture description once.
type planner struct {
	Job
	options *Options
	source  *source.Source
	target  plan.Target
	// fit leads a draft to what the output can hold.
	fit   func(s *source.Stream, d *plan.Draft) (*plan.Plan, error)
	plans map[*media.Description]*framePlan
}

// framePlan is a plan, and the description of the samples that it makes.
type framePlan struct {
	*plan.Plan
	description *media.Description
}

func newPlanner(job Job, options *Options, target plan.Target) planner {
	return planner{
		Job:     job,
		options: options,
		source:  job.Timeline.Source,
		target:  target,
		plans:   map[*media.Description]*framePlan{},
	}
}

// draft returns the part of a stream's picture that the user asks for.
func (p *planner) draft(s *source.Stream, picture *media.Picture) (*plan.Draft, error) {
	request := p.options.Picture
	request.SidePicture = !s.IsMain
	request.Decoded = isMadeByDecoder(s, picture)
	return plan.NewDraft(picture, request, p.target)
}

// selected is the [View] of an output that holds the user's selection as it is.
func (p *planner) selected(s *source.Stream, picture *media.Picture) (*convert.Chain, error) {
	d, err := p.draft(s, picture)
	return d.Chain, err
}

// planFor returns the plan of a description. The first time, it enters the plan's losses in the account.
func (p *planner) planFor(s *source.Stream, in *media.Description) (*framePlan, error) {
	if known := p.plans[in]; known != nil {
		return known, nil
	}
	d, err := p.draft(s, in.Picture)
	if err != nil {
		return nil, err
	}
	made, err := p.fit(s, d)
	if err != nil {
		return nil, err
	}
	for _, w := range d.Warnings {
		p.Account.WarnOfPlan(subjectKey(s, w), w)
	}
	if err := made.Check(p.options.Limits); err != nil {
		return nil, err
	}
	out := *in
	out.Picture = made.Output
	// A decoder may give every frame a description of its own.
	const mostPlans = 1024
	if len(p.plans) > mostPlans {
		clear(p.plans)
	}
	p.plans[in] = &framePlan{Plan: made, description: &out}
	return p.plans[in], p.Account.Refusal()
}

// planFirst returns the plan of the main picture's first description.
func (p *planner) planFirst() (*framePlan, error) {
	return p.planFor(p.source.Main, p.source.Main.Descriptions[0])
}

// planAll returns the output's version of all the descriptions that a stream is known to have.
func (p *planner) planAll(s *source.Stream) ([]*media.Description, error) {
	var descriptions []*media.Description
	for _, d := range s.Descriptions {
		made, err := p.planFor(s, d)
		if err != nil {
			return nil, err
		}
		descriptions = append(descriptions, made.description)
	}
	return descriptions, nil
}

// send has the pool write a frame, in the background if its data lasts long enough.
func (p *planner) send(s *source.Sample, made *framePlan, to plan.Destination) error {
	if s.Stream.Transient {
		return p.Pool.Write(made.Plan, &s.Frame, to)
	}
	return p.Pool.Start(made.Plan, &s.Frame, to)
}

// fillSpool puts a frame together in a spool, for an output that takes it in order.
func (p *planner) fillSpool(spool *fileio.Spool, s *source.Sample, made *framePlan) error {
	spool.Reset()
	if err := spool.Grow(made.Size); err != nil {
		return err
	}
	return p.Pool.Write(made.Plan, &s.Frame, plan.Destination{To: spool, Size: made.Size})
}

// dropTrailingBytes enters in the account any bytes that follow a frame's picture.
func (p *planner) dropTrailingBytes(s *source.Sample) {
	if s.Frame.TrailingBytes() > 0 {
		key := account.Key{Kind: account.Other, Track: s.Stream.ID, Name: "trailing bytes"}
		p.Account.Lose(key, account.Dropped, "the bytes that follow each frame's picture are dropped")
	}
}

// claimMainPicture claims the main stream, and its labels until [planner.compareLabels] finds otherwise.
func (p *planner) claimMainPicture() {
	p.Account.Keep(account.TrackKey(p.source.Main.ID))
	p.Account.KeepAll(account.Label)
	// A single picture has no times for edits to move, and looks the same whether or not it loops.
	if p.Timeline.IsOneFrame() {
		p.Account.KeepAll(account.Edits)
		if source.RepeatInWords(p.source.Main.Repeat) != "" {
			p.Account.Record(source.SettingKey(p.source.Main.ID, source.SettingRepeat), account.Dropped)
		}
	}
}

// compareLabels enters in the account the labels of the main picture that an output has not kept.
func (p *planner) compareLabels(wanted, got *media.Picture) {
	p.compareLabelsOf(p.source.Main, wanted, got)
}

func (p *planner) compareLabelsOf(s *source.Stream, wanted, got *media.Picture) {
	var lost []account.Entry
	for _, m := range labels.Compare(wanted, got) {
		key := s.LabelKey(m.Name)
		if m.First == labels.Absent {
			// The output says something where the input did not.
			p.Account.Record(key, account.Changed)
			continue
		}
		lost = append(lost, account.Entry{Key: key, Words: s.LabelWords(m.Name, m.First)})
	}
	p.Account.DropAs("", lost...)
}

// subjectKey returns the key of what a plan warns of: the values, unless it names a label.
func subjectKey(s *source.Stream, w media.Warning) account.Key {
	if w.Subject == "" || w.Subject == media.SubjectValues {
		return valuesKey(s)
	}
	return s.LabelKey(labels.Name(w.Subject))
}

// altersValues reports whether a plan's warning is of a loss of values, and not of a label.
func altersValues(w media.Warning) bool {
	return w.Loss && (w.Subject == "" || w.Subject == media.SubjectValues)
}

func valuesKey(s *source.Stream) account.Key {
	return account.Key{Kind: account.Values, Track: s.ID}
}
