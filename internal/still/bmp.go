package still

import (
	"slices"

	"github.com/uncv-go/uncv/internal/exif"
)

func readBMP(r *reading, file []byte) error {
	// Where the second header has its fields, and the sizes of its versions
	const (
		fileHeaderSize                 = 14
		densityAt, spaceAt, profileAt  = 24, 56, 112
		endpointsAndGammasSize         = 48
		firstSize, version4, version5  = 40, 108, 124
		calibrated, linked, hasProfile = 0, 0x4C494E4B, 0x4D424544
	)
	header := file[min(fileHeaderSize, len(file)):]
	at := func(offset int64) *cursor {
		c := littleEndian(header)
		c.take(offset)
		return c
	}
	size := at(0).u32()
	if size >= firstSize {
		c := at(densityAt)
		r.resolution = exif.ResolutionPerMetre(c.s32(), c.s32())
	}
	if size < version4 {
		return nil
	}
	c := at(spaceAt)
	space := c.u32()
	calibration := c.take(endpointsAndGammasSize)
	c = at(profileAt)
	profile := at(c.u32()).take(c.u32())
	switch {
	case space == calibrated && !isPadding(calibration):
		r.dropsBytes("the calibration of the colours", calibration)
	case space == linked && size >= version5:
		r.drops("the link to an ICC profile", textOf(profile))
	case space == hasProfile && size >= version5:
		r.ICCProfile = slices.Clone(profile)
	}
	return nil
}
