//go:build cgo

package av

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

// holders returns a new frame's labels and a new stream's.
func holders(t *testing.T) (frame, stream Labelled) {
	return OfFrame(newFrame(t)), OfStream(newOutput(t, "nut").NewStream(nil))
}

// passed writes labels, and returns what is read back.
func passed(l Labelled, labels media.Labels) Stated {
	p := media.NewPicture(pixfmt.MustParse("yuv420p"), 8, 8)
	p.Labels = labels
	l.Write(p)
	return l.Read(Unstated())
}

func TestLabelsSurviveFramesAndStreams(t *testing.T) {
	for name, labels := range map[string]media.Labels{
		"none":            {},
		"chroma location": {ChromaLocation: media.ChromaBottom},
		"aspect":          {Aspect: ratio(10, 11)},
		"top first":       {Fields: media.Fields{Scan: media.Interlaced}},
		"bottom first":    {Fields: media.Fields{Scan: media.Interlaced, BottomFirst: true}},
		"content light":   {ContentLight: &media.ContentLight{Max: 1000, MaxAverage: 400}},
		"ICC profile":     {ICCProfile: []byte("profile")},
		"turned":          {Orientation: media.Orientation{Turns: 1}},
		"mirrored":        {Orientation: media.Orientation{Turns: 3, Mirror: true}},
		"left first":      {Stereo: &media.Stereo{Packing: media.PackingRows, Views: media.ViewsLeftFirst}},
		"right first":     {Stereo: &media.Stereo{Packing: media.PackingTopBottom, Views: media.ViewsRightFirst}},
		"mastering": {Mastering: &media.MasteringDisplay{
			Red:          media.Chromaticity{X: 34000, Y: 16000},
			Green:        media.Chromaticity{X: 13250, Y: 34500},
			Blue:         media.Chromaticity{X: 7500, Y: 3000},
			White:        media.Chromaticity{X: 15635, Y: 16450},
			MaxLuminance: 10000000,
			MinLuminance: 50,
		}},
	} {
		frame, stream := holders(t)
		assert.Equal(t, labels, passed(frame, labels).Labels, name)
		assert.Equal(t, labels, passed(stream, labels).Labels, name)
	}
}

func TestLabelsThatFramesAndStreamsKeepDifferently(t *testing.T) {
	stereo := func(packing media.FramePacking, quincunx bool) media.Labels {
		return media.Labels{Stereo: &media.Stereo{Packing: packing, Views: media.ViewsLeftFirst, Quincunx: quincunx}}
	}
	progressive := media.Labels{Fields: media.Fields{Scan: media.Progressive}}
	for name, c := range map[string]struct{ written, inFrame, inStream media.Labels }{
		"progressive": {written: progressive, inStream: progressive},
		"segmented":   {written: media.Labels{Fields: media.Fields{Scan: media.Segmented}}, inStream: progressive},
		"quincunx": {
			written:  stereo(media.PackingSideBySide, true),
			inFrame:  stereo(media.PackingSideBySide, true),
			inStream: stereo(media.PackingSideBySide, false),
		},
		"alternate frames": {
			written: stereo(media.PackingAlternateFrames, false),
			inFrame: stereo(media.PackingAlternateFrames, false),
		},
		"an unknown packing": {written: stereo(15, false)},
	} {
		frame, stream := holders(t)
		assert.Equal(t, c.inFrame, passed(frame, c.written).Labels, name)
		assert.Equal(t, c.inStream, passed(stream, c.written).Labels, name)
	}
}

func TestColourIsCodePointsAndARange(t *testing.T) {
	pq := media.Colour{Primaries: 9, Transfer: 16, Matrix: 9}
	nothing := media.UnspecifiedColour()
	fullPQ := pq
	fullPQ.FullRange = true
	for name, c := range map[string]struct {
		written   *media.Colour
		wantCode  media.Colour
		wantRange convert.Range
	}{
		"none":     {nil, nothing, convert.RangeAuto},
		"limited":  {&pq, pq, convert.RangeLimited},
		"full":     {&fullPQ, pq, convert.RangeFull},
		"reserved": {&media.Colour{Primaries: 3, Transfer: 3, Matrix: 3}, nothing, convert.RangeLimited},
		"unknown":  {&media.Colour{Primaries: 99, Transfer: 99, Matrix: 99}, nothing, convert.RangeLimited},
	} {
		got := passed(OfParameters(newParameters(t)), media.Labels{Colour: c.written})
		assert.Equal(t, c.wantCode, got.Code, name)
		assert.Equal(t, c.wantRange, got.Range, name)
	}
}

func TestWhatIsNotStatedComesFromBefore(t *testing.T) {
	before := Stated{
		Labels: media.Labels{
			Aspect:       ratio(10, 11),
			Fields:       media.Fields{Scan: media.Progressive},
			ContentLight: &media.ContentLight{Max: 1000},
		},
		Code:  media.Colour{Primaries: 1, Transfer: 1, Matrix: 1},
		Range: convert.RangeFull,
	}
	frame, _ := holders(t)
	assert.Equal(t, before, frame.Read(before))

	// Zero says nothing of primaries and transfer, but is the matrix of RGB.
	*frame.primaries = 0
	*frame.transfer = 0
	*frame.matrix = 0
	assert.Equal(t, media.Colour{Primaries: 1, Transfer: 1, Matrix: 0}, frame.Read(before).Code)
}

func TestAStreamsOwnAspectOverridesItsCodecs(t *testing.T) {
	stream := newOutput(t, "nut").NewStream(nil)
	stream.CodecParameters().SetSampleAspectRatio(Ratio(ratio(10, 11)))
	assert.Equal(t, ratio(10, 11), OfStream(stream).Read(Unstated()).Aspect)
	stream.SetSampleAspectRatio(Ratio(ratio(40, 33)))
	assert.Equal(t, ratio(40, 33), OfStream(stream).Read(Unstated()).Aspect)
}
