package describe

import (
	"fmt"

	"github.com/uncv-go/uncv/internal/mpegts"
)

// VVC is a VVC stream of a transport stream.
type VVC struct {
	PID            uint16             `json:"pid"`
	TemporalSubset bool               `json:"temporal_subset,omitempty"`
	Descriptor     *mpegts.Descriptor `json:"descriptor,omitempty"`
	Colour         *Colour            `json:"colour,omitempty"`
	Timing         *mpegts.Timing     `json:"timing_and_hrd,omitempty"`
	Hierarchy      *mpegts.Hierarchy  `json:"hierarchy,omitempty"`
}

func newVVC(s mpegts.Stream) VVC {
	return VVC{
		PID:            s.PID,
		TemporalSubset: s.TemporalSubset,
		Descriptor:     s.Descriptor,
		Colour:         newColour(s.Descriptor.Colour()),
		Timing:         s.Timing,
		Hierarchy:      s.Hierarchy,
	}
}

func (v VVC) write(p *page) {
	p.heading("PID %d: %s", v.PID, list("VVC video", when(v.TemporalSubset, "temporal subset")))
	v.writeDescriptor(p)
	v.writeTiming(p)
	if h := v.Hierarchy; h != nil {
		p.row("hierarchy", list(
			fmt.Sprintf("layer %d", h.Layer),
			either(h.IsBase(), "the base", fmt.Sprintf("on top of layer %d", h.EmbeddedLayer)),
		))
	}
}

func (v VVC) writeTiming(p *page) {
	t := v.Timing
	if t == nil {
		return
	}
	p.row("timing and HRD", either(t.HRDManagementValid, "HRD management valid", "no HRD management"))
	if c := t.Clock; c != nil {
		p.row("clock", list(
			either(c.Is90kHz, "90 kHz", fmt.Sprintf("27 MHz times %d/%d", c.N, c.K)),
			fmt.Sprintf("%d units in a tick", c.UnitsInTick),
		))
	}
}

func (v VVC) writeDescriptor(p *page) {
	d := v.Descriptor
	if d == nil {
		p.row("descriptor", "none")
		return
	}
	p.rowf("descriptor", "profile %d, %s tier, level %s",
		d.Profile, either(d.HighTier, "high", "main"), mpegts.LevelInWords(d.Level))
	p.row("sub-profiles", joined(d.SubProfiles))
	p.row("source", list(
		when(d.Progressive, "progressive"),
		when(d.Interlaced, "interlaced"),
		when(d.NonPacked, "not frame-packed"),
		when(d.FrameOnly, "frames only"),
		when(d.StillPictures, "still pictures"),
		when(d.Pictures24h, "24-hour pictures"),
	))
	if d.TemporalIDs != nil {
		p.rowf("temporal IDs", "%d to %d", d.TemporalIDs[0], d.TemporalIDs[1])
	}
	p.rowf("HDR and gamut", "HDR_WCG_idc %d, video_properties_tag %d", d.HDRWCG, d.PropertiesTag)
	v.Colour.write(p)
}
