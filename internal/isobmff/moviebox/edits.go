package moviebox

import (
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// timeBound keeps sums of the edits' times far from overflow.
const timeBound = 1 << 60

// readEdits reads an elst, which may be missing.
func readEdits(elst box.Node) []media.Edit {
	if !elst.Exist() {
		return nil
	}
	var edits []media.Edit
	r := elst.ReadTable(1)
	for range r.Count(4, 2*r.Wide()+4) {
		edits = append(edits, readEdit(r))
	}
	return edits
}

func readEdit(r *box.Reader) media.Edit {
	unusedBits := 64 - 8*r.Wide()
	duration := readDuration(r)
	mediaTime := int64(r.Uint(r.Wide())) << unusedBits >> unusedBits // extends the sign
	rate := int32(r.U32())
	return media.Edit{
		Duration:  duration,
		MediaTime: min(max(mediaTime, media.EmptyEdit), timeBound),
		Rate:      rate,
	}
}

// readDuration returns zero for all ones, which is a duration that has no end or that the writer did not know.
func readDuration(r *box.Reader) int64 {
	duration := r.Uint(r.Wide())
	allOnes := uint64(math.MaxUint64) >> (64 - 8*r.Wide())
	if duration == allOnes || duration >= timeBound {
		return 0
	}
	return int64(duration)
}

func writeEdits(w *box.Writer, edits []media.Edit, repeats bool) {
	if len(edits) == 0 {
		return
	}
	needs64Bits := func(e media.Edit) bool { return max(e.Duration, e.MediaTime) > math.MaxInt32 }
	version, size := versionFor(slices.ContainsFunc(edits, needs64Bits))
	w.Box("edts", func() {
		w.Full("elst", version, box.Flag[uint32](repeats, repeatFlag), func() {
			w.Int(len(edits))
			for _, e := range edits {
				w.Uint(size, uint64(e.Duration))
				w.Uint(size, uint64(e.MediaTime))
				w.U32(uint32(e.Rate))
			}
		})
	})
}
