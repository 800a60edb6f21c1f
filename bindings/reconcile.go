//go:build cgo

package bindings

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/internal/labels"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// A decoder reports some labels whether or not its bitstream has them. These are the codecs whose word counts.
var (
	statesLimitedRange = []string{"h264", "vp9", "av1"}
	statesProgressive  = []string{codecFFV1, "prores", "dnxhd", "h264", "mpeg2video", "mpeg4", "dvvideo"}
)

// reconciliation settles the labels of a frame between its container and its bitstream.
//
// One that says nothing never wins. Where they disagree the container does, since
// that is what can be corrected without coding the video again. But a container that
// agrees with the first frame only repeats it, and then later frames may differ.
type reconciliation struct {
	coding string
	format pixfmt.PixelFormat
	// container, first and frame are what the container, the first frame and this frame say.
	container    declaration
	first, frame av.Stated
	// conflicts are the disagreements, in words.
	conflicts []string
}

// label is how one label is settled. Its zero value says nothing.
type label[T comparable] struct {
	name string
	of   func(*av.Stated) T
	// alike, unless nil, reports whether two values differ only by rounding or in form.
	alike func(container, bitstream T) bool
	// words, unless nil, shows a value.
	words func(T) string
	// isGuess means that the decoder has made up the bitstream's value.
	isGuess bool
}

func settle[T comparable](r *reconciliation, l label[T]) T {
	var nothing T
	container := l.of(&r.container.Stated)
	first := l.of(&r.first)
	frame := l.of(&r.frame)
	agrees := func(bitstream T) bool {
		return container == bitstream || bitstream != nothing && l.alike != nil && l.alike(container, bitstream)
	}
	switch {
	case container == nothing:
		return frame
	case frame == nothing, agrees(frame):
		return container
	case agrees(first):
		return frame
	case l.isGuess:
		return container
	}
	words := l.words
	if words == nil {
		words = func(value T) string { return fmt.Sprint(value) }
	}
	r.conflict(l.name, words(container), words(frame), "container")
	return container
}

func (r *reconciliation) conflict(name, container, bitstream, winner string) {
	r.conflicts = append(r.conflicts, fmt.Sprintf(
		"the container and the bitstream disagree on the %s: %s against %s; the %s's is taken",
		name, container, bitstream, winner))
}

// labels returns all the labels but the aperture, which only a container has.
func (r *reconciliation) labels() av.Stated {
	s := av.Unstated()
	s.Code = r.code()
	s.Range = r.colourRange()
	s.ChromaLocation = r.chromaLocation()
	s.ICCProfile = r.profile()
	s.Mastering = r.mastering()
	s.ContentLight = r.contentLight()
	s.Aspect = r.aspect()
	s.Fields = r.fields()
	s.Stereo = settle(r, label[*media.Stereo]{
		name:  string(labels.NameStereo),
		of:    func(s *av.Stated) *media.Stereo { return s.Stereo },
		alike: func(a, b *media.Stereo) bool { return *a == *b },
		words: func(s *media.Stereo) string { return fmt.Sprintf("%v, %v", s.Packing, s.Views) },
	})
	s.Orientation = settle(r, label[media.Orientation]{
		name: string(labels.NameOrientation),
		of:   func(s *av.Stated) media.Orientation { return s.Orientation },
	})
	return s
}

// codePoint is a number of ISO/IEC 23091-2. Unlike those, its zero value says nothing.
type codePoint[T ~uint16] struct {
	code   T
	stated bool
}

const unspecifiedCode = 2

func settleCode[T ~uint16](r *reconciliation, name string, of func(*av.Stated) T) T {
	settled := settle(r, label[codePoint[T]]{
		name: name,
		of: func(s *av.Stated) codePoint[T] {
			if of(s) == unspecifiedCode {
				return codePoint[T]{}
			}
			return codePoint[T]{of(s), true}
		},
		words: func(c codePoint[T]) string { return fmt.Sprint(c.code) },
	})
	if !settled.stated {
		return unspecifiedCode
	}
	return settled.code
}

func (r *reconciliation) code() media.Colour {
	c := r.frame.Code
	c.Primaries = settleCode(r, "colour primaries", func(s *av.Stated) media.Primaries { return s.Code.Primaries })
	c.Transfer = settleCode(r, "transfer function", func(s *av.Stated) media.Transfer { return s.Code.Transfer })
	if r.isYCbCr() {
		c.Matrix = r.matrix()
	}
	return c
}

func (r *reconciliation) matrix() media.Matrix {
	// MXF has one label for the two codes of BT.601's matrix, so it leaves the choice to the bitstream.
	isEither := r.container.inMXF && r.container.Code.Matrix == media.MatrixBT470BG
	if isEither && r.frame.Code.Matrix == media.MatrixSMPTE170M {
		return media.MatrixSMPTE170M
	}
	return settleCode(r, "matrix", r.matrixOf)
}

func (r *reconciliation) isYCbCr() bool { return r.format.Layout.Has(pixfmt.Luma) }

// matrixOf sees through a header that was left zero. That is the code of RGB, which is never subsampled or ProRes.
func (r *reconciliation) matrixOf(s *av.Stated) media.Matrix {
	mayBeRGB := r.format.Layout.Sampling == pixfmt.Sampling444 && r.coding != "prores"
	allZero := s.Code == media.Colour{Primaries: unspecifiedCode, Transfer: unspecifiedCode}
	if allZero && !mayBeRGB {
		return media.MatrixUnspecified
	}
	return s.Code.Matrix
}

func (r *reconciliation) colourRange() convert.Range {
	container, frame := r.container.Range, r.frame.Range
	// A colr box cannot leave the range open, even when it is only there to say nothing.
	isEmpty := r.container.Code == media.UnspecifiedColour() && container == convert.RangeLimited && r.container.inBoxes
	isJPEG := r.format.FullRange && !slices.Contains([]string{"h264", "hevc"}, r.coding)
	switch {
	case isEmpty, !r.isYCbCr():
		return cmp.Or(frame, container)
	case isJPEG && container == convert.RangeLimited:
		// JPEG's own decoders know of no other range.
		r.conflict("range", rangeWords(container), rangeWords(frame), "bitstream")
		return frame
	}
	return settle(r, label[convert.Range]{
		name:    "range",
		of:      func(s *av.Stated) convert.Range { return s.Range },
		words:   rangeWords,
		isGuess: frame == convert.RangeLimited && !slices.Contains(statesLimitedRange, r.coding),
	})
}

func rangeWords(r convert.Range) string {
	if r == convert.RangeFull {
		return "full"
	}
	return "limited"
}

func (r *reconciliation) chromaLocation() media.ChromaLocation {
	at := func(location media.ChromaLocation) *media.Picture {
		return &media.Picture{Layout: r.format.Layout, Labels: media.Labels{ChromaLocation: location}}
	}
	return settle(r, label[media.ChromaLocation]{
		name:  string(labels.NameChromaLocation),
		of:    func(s *av.Stated) media.ChromaLocation { return s.ChromaLocation },
		alike: func(a, b media.ChromaLocation) bool { return len(labels.Compare(at(a), at(b))) == 0 },
		// Left is also what decoders report of a bitstream that does not say. In MPEG-2 it is the rule.
		isGuess: r.frame.ChromaLocation == media.ChromaLeft && r.coding != "mpeg2video",
	})
}

func (r *reconciliation) profile() []byte {
	container, frame := r.container.ICCProfile, r.frame.ICCProfile
	if len(container) == 0 {
		return frame
	}
	if len(frame) > 0 && !bytes.Equal(container, frame) {
		words := func(profile []byte) string { return fmt.Sprintf("one of %d bytes", len(profile)) }
		r.conflict(string(labels.NameICCProfile), words(container), words(frame), "container")
	}
	return container
}

func (r *reconciliation) mastering() *media.MasteringDisplay {
	// Matroska can state the luminance alone.
	if c := r.container.Mastering; c != nil && c.White.X == 0 && r.frame.Mastering != nil {
		completed := *r.frame.Mastering
		completed.MaxLuminance = c.MaxLuminance
		completed.MinLuminance = c.MinLuminance
		r.container.Mastering = &completed
	}
	return settle(r, label[*media.MasteringDisplay]{
		name:  string(labels.NameMastering),
		of:    func(s *av.Stated) *media.MasteringDisplay { return s.Mastering },
		alike: areAlikeDisplays,
		words: labels.Mastering,
	})
}

// areAlikeDisplays allows for AV1, which counts in other units.
func areAlikeDisplays(a, b *media.MasteringDisplay) bool {
	within := func(a, b, margin uint32) bool { return max(a, b)-min(a, b) <= margin }
	near := func(a, b media.Chromaticity) bool {
		return within(uint32(a.X), uint32(b.X), 1) && within(uint32(a.Y), uint32(b.Y), 1)
	}
	const coarsestLuminance = 40
	sameColours := near(a.Red, b.Red) && near(a.Green, b.Green) && near(a.Blue, b.Blue) && near(a.White, b.White)
	sameBlack := within(a.MinLuminance, b.MinLuminance, 1)
	return sameColours && sameBlack && within(a.MaxLuminance, b.MaxLuminance, coarsestLuminance)
}

func (r *reconciliation) contentLight() *media.ContentLight {
	settled := settle(r, label[*media.ContentLight]{
		name: string(labels.NameContentLight),
		of: func(s *av.Stated) *media.ContentLight {
			// Zeros mean that the levels are not known.
			if s.ContentLight == nil || *s.ContentLight == (media.ContentLight{}) {
				return nil
			}
			return s.ContentLight
		},
		alike: func(a, b *media.ContentLight) bool { return *a == *b },
		words: labels.ContentLight,
	})
	return cmp.Or(settled, r.container.ContentLight, r.frame.ContentLight)
}

func (r *reconciliation) aspect() media.Rational {
	container, frame := r.container.Aspect, r.frame.Aspect
	name := string(labels.NameAspect)
	switch {
	case container.Num == 0 || frame.Num == 0 || container.Equal(frame):
		return cmp.Or(container, frame)
	case r.container.aspectIsDefault:
		r.conflict(name, "1:1 by default", labels.Ratio(frame), "bitstream")
		return frame
	case math.Abs(container.Float()/frame.Float()-1) < r.container.aspectError:
		// The container has rounded the bitstream's.
		return frame
	}
	return settle(r, label[media.Rational]{
		name:  name,
		of:    func(s *av.Stated) media.Rational { return s.Aspect },
		alike: media.Rational.Equal,
		words: labels.Ratio,
	})
}

func (r *reconciliation) fields() media.Fields {
	container := r.container.Fields
	name := string(labels.NameFieldOrder)
	// A frame that is not marked as interlaced may be one of a few, so only the first is held against the container.
	startsProgressive := r.first.Fields.Scan == media.ScanUnstated && slices.Contains(statesProgressive, r.coding)
	if startsProgressive && container.Scan == media.Interlaced {
		r.conflict(name, container.String(), "progressive", "container")
	}
	// A stream that starts progressive, as its container says, may go on interlaced.
	if startsProgressive && container.Scan == media.Progressive {
		return cmp.Or(r.frame.Fields, container)
	}
	return settle(r, label[media.Fields]{name: name, of: func(s *av.Stated) media.Fields { return s.Fields }})
}
