package vvc

import (
	"fmt"
	"image"
	"math/bits"

	nal "github.com/Eyevinn/mp4ff/vvc"

	"github.com/uncv-go/uncv/media"
)

// Sequence is what a sequence parameter set says that matters outside a decoder.
type Sequence struct {
	// Profile is nil for a layer that cannot be decoded by itself.
	Profile *Profile
	// Size is that of the largest pictures, once they are cropped.
	Size   image.Point
	Chroma ChromaFormat
	Bits   int
	// Reordered is how many frames may be stored before one and shown after it.
	Reordered int
	// Rate is the pictures in a second, or zero.
	Rate media.Rational
	// Usability is nil if there is no VUI.
	Usability *Usability

	// countBits is the size of ph_pic_order_cnt_lsb, and cycleBits that of ph_poc_msb_cycle_val or zero.
	countBits, cycleBits int
	// extraHeaderBits counts the bits of each picture header that have no meaning yet.
	extraHeaderBits int
}

// ChromaFormat is sps_chroma_format_idc.
type ChromaFormat uint8

// The chroma formats.
const (
	Monochrome ChromaFormat = iota
	Chroma420
	Chroma422
	Chroma444
)

// IsSequence reports whether a unit is a sequence parameter set.
func IsSequence(unit []byte) bool { return kindOf(unit) == nal.NALU_SPS }

var errSequence = fmt.Errorf("%w: a sequence parameter set of VVC is cut off or damaged", media.ErrMalformed)

// sequenceReader reads seq_parameter_set_rbsp (H.266, 7.3.2.4). The VUI comes
// last, so it has to find its way past every coding tool.
type sequenceReader struct {
	reader
	Sequence
	hasLayers       bool
	highestSublayer int
	treeSize        int
	// stored is the size before cropping.
	stored image.Point
	tools
}

// ReadSequence reads a unit for which [IsSequence] is true.
func ReadSequence(unit []byte) (*Sequence, error) {
	r := &sequenceReader{reader: newReader(unit)}
	r.skipBits(4) // its own number
	r.hasLayers = r.Read(4) > 0
	r.highestSublayer = int(r.Read(3))
	r.Chroma = ChromaFormat(r.Read(2))
	r.treeSize = 32 << r.Read(2)
	if r.ReadFlag() {
		r.Profile = r.profile(r.highestSublayer)
	}
	r.skipBits(1)    // sps_gdr_enabled_flag
	r.skipFlagged(1) // resampling of references
	r.readSize()
	if r.ReadFlag() {
		r.skipSubpictures()
	}
	r.Bits = 8 + r.number()
	r.skipBits(2) // entropy coding sync, entry points
	r.readOrder()
	r.skipTools()
	if r.Profile != nil && r.ReadFlag() {
		r.readTiming()
	}
	r.skipBits(1) // sps_field_seq_flag
	if r.ReadFlag() {
		r.skipNumbers(1) // the size of the VUI
		r.align()
		r.Usability = r.usability()
	}
	const mostBits, mostCountBits = 16, 32
	isSound := r.Size.X > 0 && r.Size.Y > 0 && r.Bits <= mostBits && r.countBits+r.cycleBits <= mostCountBits
	if !r.ok() || !isSound {
		return nil, errSequence
	}
	return &r.Sequence, nil
}

func (r *sequenceReader) readSize() {
	r.stored.X = r.number()
	r.stored.Y = r.number()
	r.Size = r.stored
	if !r.ReadFlag() {
		return
	}
	// The window counts in samples of chroma.
	across := r.number() + r.number()
	down := r.number() + r.number()
	if r.Chroma == Chroma420 || r.Chroma == Chroma422 {
		across *= 2
	}
	if r.Chroma == Chroma420 {
		down *= 2
	}
	r.Size = r.Size.Sub(image.Pt(across, down))
}

func (r *sequenceReader) skipSubpictures() {
	// A position or a size has as many bits as it takes to count the coding trees.
	bitsFor := func(length int) int { return bits.Len(uint(max(length-1, 0) / r.treeSize)) }
	pairBits := bitsFor(r.stored.X) + bitsFor(r.stored.Y)
	last := r.number()
	if last > 0 {
		areIndependent := r.ReadFlag()
		areAlike := r.ReadFlag()
		const mostSubpictures = 1000
		for i := range min(last, mostSubpictures) + 1 {
			if i > 0 && !areAlike {
				r.skipBits(pairBits)
			}
			if i < last && (i == 0 || !areAlike) {
				r.skipBits(pairBits)
			}
			if !areIndependent {
				r.skipBits(2)
			}
		}
	}
	idBits := r.number() + 1
	hasMapping := r.ReadFlag()
	if hasMapping && r.ReadFlag() {
		for i := 0; i <= last && r.ok(); i++ {
			r.skipBits(idBits)
		}
	}
}

// readOrder reads what tells when pictures are shown.
func (r *sequenceReader) readOrder() {
	r.countBits = 4 + int(r.Read(4))
	if r.ReadFlag() {
		r.cycleBits = r.number() + 1
	}
	for range 8 * r.Read(2) {
		r.extraHeaderBits += int(r.Read(1))
	}
	r.skipBits(8 * int(r.Read(2))) // the same for slice headers
	if r.Profile == nil {
		return
	}
	for range r.describedSublayers() {
		r.skipNumbers(1) // the size of the buffer
		r.Reordered = r.number()
		r.skipNumbers(1) // the latency
	}
}

// describedSublayers reads the flag that says whether what follows is there for each sublayer, or only the highest.
func (r *sequenceReader) describedSublayers() int {
	if r.highestSublayer > 0 && r.ReadFlag() {
		return r.highestSublayer + 1
	}
	return 1
}

// readTiming reads general_timing_hrd_parameters and ols_timing_hrd_parameters.
func (r *sequenceReader) readTiming() {
	tick := int64(r.u32())
	timescale := int64(r.u32())
	// There may be a model of the buffer for all NAL units, and one for slices alone.
	models := int(r.Read(1) + r.Read(1))
	schedules, numbers := 1, 2
	if models > 0 {
		r.skipBits(1)
		if r.skipFlagged(8 + 4) {
			// Each schedule has a size and a rate for decoding units too.
			numbers = 4
		}
		r.skipBits(4 + 4)
		schedules += r.number()
	}
	var ticksInPicture int64
	for range r.describedSublayers() {
		ticksInPicture = 1
		isFixedEverywhere := r.ReadFlag()
		if isFixedEverywhere || r.ReadFlag() {
			ticksInPicture += int64(r.number())
		} else if models > 0 && schedules == 1 {
			r.skipBits(1) // low_delay_hrd_flag
		}
		for i := 0; i < models*schedules && r.ok(); i++ {
			r.skipNumbers(numbers)
			r.skipBits(1)
		}
	}
	if tick > 0 && timescale > 0 {
		r.Rate = media.Rational{Num: timescale, Den: tick * ticksInPicture}.Reduced()
	}
}
