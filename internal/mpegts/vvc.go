// Package mpegts finds VVC streams, and their video descriptors, in the tables
// of an MPEG-2 transport stream. FFmpeg ignores the descriptor.
package mpegts

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// Stream is a VVC elementary stream.
type Stream struct {
	PID uint16
	// TemporalSubset marks stream type 0x34.
	TemporalSubset bool
	Descriptor     *Descriptor
}

// Descriptor is the VVC video descriptor.
type Descriptor struct {
	Profile     uint8    `json:"profile"`
	HighTier    bool     `json:"high_tier"`
	SubProfiles []uint32 `json:"sub_profiles,omitempty"`
	Level       uint8    `json:"level"`

	Progressive   bool `json:"progressive_source"`
	Interlaced    bool `json:"interlaced_source"`
	NonPacked     bool `json:"non_packed"`
	FrameOnly     bool `json:"frame_only"`
	StillPictures bool `json:"still_pictures"`
	Pictures24h   bool `json:"pictures_over_24_hours"`

	HDRWCG        uint8 `json:"hdr_wcg_idc"`
	PropertiesTag uint8 `json:"video_properties_tag"`
	// TemporalIDs, if there, are the least and the greatest.
	TemporalIDs *[2]uint8 `json:"temporal_ids,omitempty"`
}

// The stream types of VVC.
const (
	videoType  = 0x33
	subsetType = 0x34
)

// descriptorTag marks the VVC video descriptor.
const descriptorTag = 57

// readDescriptor returns nil if the payload is too short.
func readDescriptor(payload []byte) *Descriptor {
	r := box.Parse(media.Box{Type: "desc", Payload: payload}).Read()
	d := &Descriptor{}

	profileAndTier := r.U8()
	d.Profile = profileAndTier >> 1
	d.HighTier = profileAndTier&1 != 0
	for range r.Count(1, 4) {
		d.SubProfiles = append(d.SubProfiles, r.U32())
	}

	source := r.U8()
	d.Progressive = source&0x80 != 0
	d.Interlaced = source&0x40 != 0
	d.NonPacked = source&0x20 != 0
	d.FrameOnly = source&0x10 != 0
	d.Level = r.U8()

	flags := r.U8()
	hasTemporalIDs := flags&0x80 != 0
	d.StillPictures = flags&0x40 != 0
	d.Pictures24h = flags&0x20 != 0

	colour := r.U8()
	d.HDRWCG = colour >> 6
	d.PropertiesTag = colour & 15

	if hasTemporalIDs {
		d.TemporalIDs = &[2]uint8{r.U8() & 7, r.U8() & 7}
	}
	if r.Err() != nil {
		return nil
	}
	return d
}

// taggedColours lists primaries, transfer, matrix and full range, by HDR_WCG_idc and tag.
var taggedColours = [][][4]uint16{
	{{1, 1, 1, 0}, {1, 1, 0, 0}, {6, 6, 6, 0}, {5, 6, 5, 0}, {1, 1, 0, 1}},
	{{9, 14, 9, 0}, {9, 14, 0, 0}, {9, 14, 0, 1}, {12, 1, 6, 1}},
	{{9, 16, 9, 0}, {9, 18, 9, 0}, {9, 16, 14, 0}, {9, 16, 0, 0}, {9, 18, 0, 0}},
}

// Colour returns the colour that the descriptor's tag stands for, or nil.
func (d *Descriptor) Colour() *media.Colour {
	if d == nil || int(d.HDRWCG) >= len(taggedColours) {
		return nil
	}
	colours := taggedColours[d.HDRWCG]
	if d.PropertiesTag < 1 || int(d.PropertiesTag) > len(colours) {
		return nil
	}
	c := colours[d.PropertiesTag-1]
	return &media.Colour{
		Primaries: media.Primaries(c[0]),
		Transfer:  media.Transfer(c[1]),
		Matrix:    media.Matrix(c[2]),
		FullRange: c[3] == 1,
	}
}
