package transcode

import (
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/media"
)

// Report is what a conversion has to say of itself.
type Report struct {
	// Account lists all that the input holds, as far as the job got.
	Account []Entry
	// Warnings are all the job's warnings in order, whether or not they belong to
	// an entry. A loss that [Options.Strict] refused is among them.
	Warnings []media.Warning
	// Verified is nil unless the output was read back and found equal to the input.
	Verified *Comparison
}

// Entry is one thing that the input holds, and what became of it.
type Entry struct {
	// Kind is such as "track", "tag", "label" or "chapter". More kinds may be added.
	Kind string
	// Track and Item are what the thing is, or is a part of. Zero means neither.
	Track media.TrackID
	Item  media.ItemID
	// Name tells things of one kind apart, and Words name the thing for the user.
	Name, Words string
	// Value is its content in the input, in words or as a digest. It may be empty.
	Value    string
	Fate     Fate
	Warnings []media.Warning
}

// Fate is what became of a thing.
type Fate string

// The fates.
const (
	Kept    Fate = "kept"
	Changed Fate = "changed"
	Dropped Fate = "dropped"
	// Undecided is only found in the report of a job that failed.
	Undecided Fate = "undecided"
)

var publicFates = map[account.Fate]Fate{
	account.Unclaimed: Undecided,
	account.Kept:      Kept,
	account.Changed:   Changed,
	account.Dropped:   Dropped,
}

// report tells the caller how a job has ended.
func (j *job) report(failure error) {
	if j.options.Report == nil {
		return
	}
	r := reportOf(j.account)
	if failure == nil {
		r.Verified = j.verified
	}
	j.options.Report(r)
}

func reportOf(a *account.Account) Report {
	r := Report{Warnings: a.Warnings()}
	for _, e := range a.Entries() {
		r.Account = append(r.Account, publicEntry(e))
	}
	return r
}

func publicEntry(e account.Entry) Entry {
	public := Entry{
		Kind:  string(e.Kind),
		Track: e.Track,
		Item:  e.Item,
		Name:  e.Name,
		Words: e.Words,
		Value: e.Value,
		Fate:  publicFates[e.Fate],
	}
	for _, message := range e.Warnings {
		public.Warnings = append(public.Warnings, media.Warning{Loss: true, Message: message})
	}
	for _, message := range e.Notes {
		public.Warnings = append(public.Warnings, media.Warning{Message: message})
	}
	return public
}

// selects reports whether the options take only a part of the input.
func (o *Options) selects() bool {
	picture := o.forPlan()
	takesTracks := o.Track != 0 || o.Item != 0 || o.AudioCodec == noSound
	return o.selection().Cuts() || o.ApplyEdits || takesTracks || picture.Reshapes()
}
