package mux

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/internal/isobmff/picturebox"
	"github.com/uncv-go/uncv/internal/isobmff/sampletable"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native"
)

// description is a [media.Description] as it is stored.
type description struct {
	given *media.Description
	// location is the URL of the file that holds the samples, or empty for this one.
	location string
	// entry counts from 0 into stsd.
	entry        int
	groups       []media.SampleGroup
	signedChroma bool
	// plan is set for pictures.
	plan *native.Plan
}

// describe returns how samples of a description are stored, and adds its entry
// and groups to the track if they are new. Nil stands for the track's first.
func (t *Track) describe(given *media.Description, location string) (*description, error) {
	given = cmp.Or(given, t.info.Descriptions[0])
	if t.latest != nil && t.latest.given == given && t.latest.location == location {
		return t.latest, nil
	}
	quickTime := t.writer.options.Format == QuickTime
	target := entry.Target{Handler: t.info.Handler, QuickTime: quickTime, Progressive: t.isProgressive(given)}
	written, err := entry.Write(given, target)
	if err != nil {
		return nil, err
	}
	d := &description{given: given, location: location, groups: given.Groups, signedChroma: written.SignedChroma}
	if p := given.Picture; p != nil {
		if d.plan, err = native.NewPlan(p.Layout, p.Width, p.Height); err != nil {
			return nil, err
		}
		// QuickTime says this in the entry instead.
		if !quickTime && !target.Progressive {
			d.groups = t.withInterlace(d.groups, p.Fields)
		}
	}
	written = written.Referring(t.dataReference(location))
	if d.entry, err = t.list(written, d.groups); err != nil {
		return nil, err
	}
	t.latest = d
	return d, nil
}

// isProgressive reports whether the track is known to be progressive, and a description does not say otherwise.
func (t *Track) isProgressive(given *media.Description) bool {
	isOther := func(d *media.Description) bool { return d.Picture == nil || d.Picture.Fields.Scan != media.Progressive }
	hasFields := given.Picture == nil || given.Picture.Fields.Scan > media.Progressive
	return !hasFields && !slices.ContainsFunc(t.info.Descriptions, isOther)
}

// withInterlace adds the group that describes the fields. Progressive frames among others need
// none, but without one nothing would tell them from frames whose scan is not known.
func (t *Track) withInterlace(groups []media.SampleGroup, fields media.Fields) []media.SampleGroup {
	if fields.Scan == media.ScanUnstated {
		return groups
	}
	ilce := media.SampleGroup{Type: "ilce", Entry: []byte{picturebox.InterlaceByte(fields)}}
	with := append(slices.Clone(groups), ilce)
	tooLate := t.writer.started() && !t.table.Describes(with)
	if tooLate && fields.Scan == media.Progressive {
		return groups
	}
	return with
}

// dataReference returns the number, from 1, of the data reference to a location, which it adds if need be.
func (t *Track) dataReference(location string) int {
	source := moviebox.Source{Location: location}
	if !slices.Contains(t.sources, source) {
		t.sources = append(t.sources, source)
	}
	return slices.Index(t.sources, source) + 1
}

// list makes sure that the track lists an entry and some groups, and returns the entry's index.
func (t *Track) list(written entry.Written, groups []media.SampleGroup) (int, error) {
	key := string(written.Type) + string(written.Payload)
	index, known := t.entryIndices[key]
	if t.writer.started() && (!known || !t.table.Describes(groups)) {
		const format = "%w: the description of track %d changes to one that the initialization segment does not list"
		return 0, fmt.Errorf(format, media.ErrUnsupported, t.info.ID)
	}
	if !t.table.HasRoomFor(groups) {
		return 0, fmt.Errorf("%w: track %d has more than %d kinds of sample group",
			media.ErrUnsupported, t.info.ID, sampletable.MostGroups)
	}
	t.table.Describe(groups)
	if !known {
		index = len(t.entries)
		t.entryIndices[key] = index
		t.entries = append(t.entries, written)
	}
	return index, nil
}

// forgetDescriptions undoes every call of describe.
func (t *Track) forgetDescriptions() {
	t.entries = nil
	clear(t.entryIndices)
	t.sources = nil
	t.latest = nil
	t.table = sampletable.Table{}
}
