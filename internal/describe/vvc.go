package describe

import "github.com/uncv-go/uncv/internal/mpegts"

// VVC is a VVC stream of a transport stream.
type VVC struct {
	PID            uint16             `json:"pid"`
	TemporalSubset bool               `json:"temporal_subset,omitempty"`
	Descriptor     *mpegts.Descriptor `json:"descriptor,omitempty"`
	Colour         *Colour            `json:"colour,omitempty"`
}

func newVVC(s mpegts.Stream) VVC {
	return VVC{
		PID:            s.PID,
		TemporalSubset: s.TemporalSubset,
		Descriptor:     s.Descriptor,
		Colour:         newColour(s.Descriptor.Colour()),
	}
}

func (v VVC) write(p *page) {
	p.heading("PID %d: %s", v.PID, list("VVC video", when(v.TemporalSubset, "temporal subset")))
	d := v.Descriptor
	if d == nil {
		p.row("descriptor", "none")
		return
	}
	// A level is stored as 16 times its major number plus 3 times its minor.
	p.rowf("descriptor", "profile %d, %s tier, level %d.%d",
		d.Profile, either(d.HighTier, "high", "main"), d.Level/16, d.Level%16/3)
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
