package matroska

import (
	"math"

	"github.com/uncv-go/uncv/media"
)

// The elements of a video track's projection.
const (
	projectionID     = 0x7670
	projectionTypeID = 0x7671
	yawID            = 0x7673
	pitchID          = 0x7674
	rollID           = 0x7675
)

// readOrientation returns how a flat picture is turned and mirrored. A pose that is not of right angles gives none.
func readOrientation(settings element) (o media.Orientation, err error) {
	projection, exists, err := find(settings.payload, projectionID)
	if !exists {
		return o, err
	}
	const flat = 0
	var kind int
	if err := readNumbers(projection, map[uint32]*int{projectionTypeID: &kind}); err != nil || kind != flat {
		return o, err
	}
	degrees := map[uint32]float64{}
	for _, id := range []uint32{yawID, pitchID, rollID} {
		angle, _, err := find(projection.payload, id)
		if err != nil {
			return o, err
		}
		if degrees[id], err = angle.float(); err != nil {
			return o, err
		}
	}
	// Turning a picture half round its upright axis shows it from behind. The roll comes after that.
	o.Mirror = math.Abs(degrees[yawID]) == 180
	isFrontOrBack := degrees[pitchID] == 0 && (degrees[yawID] == 0 || o.Mirror)
	if !isFrontOrBack || math.Mod(degrees[rollID], 90) != 0 {
		return media.Orientation{}, nil
	}
	turns := int(math.Mod(degrees[rollID], 360)) / 90
	return o.Then(media.Orientation{Turns: turns & 3}), nil
}

// writeOrientation is the inverse of [readOrientation].
func writeOrientation(w *writer, o media.Orientation) {
	if o == (media.Orientation{}) {
		return
	}
	w.parent(projectionID, func(w *writer) {
		if o.Mirror {
			w.float(yawID, 180)
		}
		// The roll is what is left to do after the mirror.
		roll := media.Orientation{Mirror: o.Mirror}.Then(o)
		degrees := [...]float64{0, 90, 180, -90}
		w.float(rollID, degrees[roll.Turns&3])
	})
}
