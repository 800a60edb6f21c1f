// Package mpegts reads, writes and checks what the tables of an MPEG-2 transport
// stream say of VVC. FFmpeg ignores its descriptors.
package mpegts

import (
	"fmt"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// Stream is a VVC elementary stream.
type Stream struct {
	PID uint16
	// TemporalSubset marks stream type 0x34.
	TemporalSubset bool
	Descriptors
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

// LevelInWords returns a level as people write it. It is stored as 16 times its major number plus 3 times its minor.
func LevelInWords(level uint8) string { return fmt.Sprintf("%d.%d", level/16, level%16/3) }

// readDescriptor returns nil if the payload is too short.
func readDescriptor(payload []byte) *Descriptor {
	r := newReader(payload)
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

// payload is the inverse of [readDescriptor]. Reserved bits are set, but for the four after the source's flags.
func (d *Descriptor) payload() []byte {
	var w box.Writer
	w.U8(d.Profile<<1 | flag(d.HighTier, 1))
	w.U8(uint8(len(d.SubProfiles)))
	for _, subProfile := range d.SubProfiles {
		w.U32(subProfile)
	}
	w.U8(flag(d.Progressive, 0x80) | flag(d.Interlaced, 0x40) | flag(d.NonPacked, 0x20) | flag(d.FrameOnly, 0x10))
	w.U8(d.Level)
	w.U8(flag(d.TemporalIDs != nil, 0x80) | flag(d.StillPictures, 0x40) | flag(d.Pictures24h, 0x20) | 0x1F)
	w.U8(d.HDRWCG<<6 | 0x30 | d.PropertiesTag)
	if d.TemporalIDs != nil {
		w.U8(0xF8 | d.TemporalIDs[0])
		w.U8(0xF8 | d.TemporalIDs[1])
	}
	return w.Data
}

// Fields returns the scan that the descriptor states. It cannot say which field comes first.
func (d *Descriptor) Fields() media.Fields {
	if d != nil && d.Progressive && !d.Interlaced {
		return media.Fields{Scan: media.Progressive}
	}
	return media.Fields{}
}
