package describe

import (
	"fmt"
	"math"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/text"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// Item describes an item.
type Item struct {
	ID          media.ItemID `json:"id"`
	Type        string       `json:"type"`
	Name        string       `json:"name,omitempty"`
	Primary     bool         `json:"primary"`
	Hidden      bool         `json:"hidden"`
	ContentType string       `json:"content_type,omitempty"`
	Bytes       int64        `json:"bytes"`
	Compression string       `json:"compression,omitempty"`
	Picture     *Picture     `json:"picture,omitempty"`
	// Coded is set for an image that has no Picture.
	Coded *CodedImage `json:"coded_image,omitempty"`
	Capture
	References []Reference `json:"references,omitempty"`
	Error      string      `json:"error,omitempty"`
}

func newItem(f *demux.File, i *demux.Item) Item {
	out := Item{
		ID:          i.ID,
		Type:        i.Type.String(),
		Name:        i.Name,
		Primary:     i.Primary,
		Hidden:      i.Hidden,
		ContentType: i.ContentType,
		Compression: when(i.Compression != "", i.Compression.String()),
		Capture:     newCapture(i.AuxiliaryType, i.Clock, i.Timestamp, i.ContentID),
	}
	for _, r := range i.References {
		out.References = append(out.References, newReference(r.Type, r.Items))
	}
	data, err := i.Data()
	out.Bytes = data.Size
	switch {
	case err != nil:
		out.Error = err.Error()
	case i.Picture != nil:
		out.Picture = newPicture(i.Picture, pixfmt.Layout.ItemCodecs)
	default:
		out.Coded = newCodedImage(f, i)
	}
	return out
}

func (i *Item) write(p *page) {
	p.heading("Item %d: %s", i.ID, list(
		i.Type,
		i.ContentType,
		when(i.Primary, "primary"),
		when(i.Hidden, "hidden"),
		when(i.Picture == nil, text.Bytes(i.Bytes)),
	))
	p.row("cannot be read", i.Error)
	p.row("name", i.Name)
	i.Picture.write(p)
	i.Coded.write(p)
	p.row("compression", i.Compression)
	i.Capture.write(p)
	for _, r := range i.References {
		p.rowf("refers to", "item %s (%s)", joined(r.IDs), r.Type)
	}
}

// Capture is what an item, or a track's first frame, says of its role and origin.
type Capture struct {
	AuxiliaryType string     `json:"auxiliary_type,omitempty"`
	Clock         *Clock     `json:"clock,omitempty"`
	Timestamp     *Timestamp `json:"timestamp,omitempty"`
	ContentID     string     `json:"content_id,omitempty"`
}

// Clock is a TAI clock.
type Clock struct {
	Uncertainty uint64 `json:"uncertainty_ns"`
	Resolution  uint32 `json:"resolution_ns"`
	Drift       int32  `json:"drift_ps_per_s"`
	Type        uint8  `json:"type"`
	Reserved    uint8  `json:"-"`
}

// Timestamp is a TAI time.
type Timestamp struct {
	Nanoseconds  uint64 `json:"tai_ns"`
	Synchronised bool   `json:"synchronised"`
	Failed       bool   `json:"failed"`
	Modified     bool   `json:"modified"`
	Reserved     uint8  `json:"-"`
}

func newCapture(auxiliaryType string, clock *media.Clock, t *media.Timestamp, contentID string) Capture {
	return Capture{auxiliaryType, (*Clock)(clock), (*Timestamp)(t), contentID}
}

func (c Capture) write(p *page) {
	p.row("auxiliary type", c.AuxiliaryType)
	if k := c.Clock; k != nil {
		// The largest value of each field stands for "unknown".
		p.row("TAI clock", list(
			fmt.Sprintf("type %d, resolution %d ns", k.Type, k.Resolution),
			when(k.Uncertainty != math.MaxUint64, fmt.Sprintf("uncertainty %d ns", k.Uncertainty)),
			when(k.Drift != math.MaxInt32, fmt.Sprintf("drift %d ps/s", k.Drift)),
		))
	}
	if t := c.Timestamp; t != nil {
		p.row("TAI timestamp", list(fmt.Sprintf("%d.%09d s", t.Nanoseconds/1e9, t.Nanoseconds%1e9),
			when(t.Synchronised, "synchronised"), when(t.Failed, "failed"), when(t.Modified, "modified")))
	}
	p.row("content ID", c.ContentID)
}
