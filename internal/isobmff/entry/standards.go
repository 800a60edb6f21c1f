package entry

import (
	"image"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/rule"
	"github.com/uncv-go/uncv/media"
)

// standard is a video signal at TN2162's production level.
type standard struct {
	name string
	size image.Point
	// aperture is the width and the height of the clean aperture, which is centred.
	aperture [2]media.Rational
	aspect   media.Rational
	colour   media.Colour
	scans    []media.Scan
}

// standards lists TN2162's production levels. The first two are also what its appendix assumes.
func standards() []standard {
	ratio := func(num, den int64) media.Rational { return media.Rational{Num: num, Den: den} }
	whole := func(width, height int64) [2]media.Rational {
		return [2]media.Rational{ratio(width, 1), ratio(height, 1)}
	}
	var (
		ntsc  = media.Colour{Primaries: 6, Transfer: 1, Matrix: 6}
		pal   = media.Colour{Primaries: 5, Transfer: 1, Matrix: 6}
		early = media.Colour{Primaries: 6, Transfer: 7, Matrix: 7}
		hd    = media.Colour{Primaries: 1, Transfer: 1, Matrix: 1}

		interlaced  = []media.Scan{media.Interlaced}
		progressive = []media.Scan{media.Progressive}
		both        = []media.Scan{media.Interlaced, media.Progressive}

		palAperture  = [2]media.Rational{ratio(41472, 59), ratio(576, 1)}
		wideAperture = [2]media.Rational{ratio(2816, 3), ratio(480, 1)}
	)
	return []standard{
		{"525-line, 13.5 MHz, 4:3", image.Pt(720, 486), whole(704, 480), ratio(10, 11), ntsc, interlaced},
		{"625-line, 13.5 MHz, 4:3", image.Pt(720, 576), palAperture, ratio(59, 54), pal, interlaced},
		{"525-line, 13.5 MHz, 16:9", image.Pt(720, 486), whole(704, 480), ratio(40, 33), ntsc, both},
		{"625-line, 13.5 MHz, 16:9", image.Pt(720, 576), palAperture, ratio(118, 81), pal, interlaced},
		{"525-line, square pixels, 4:3", image.Pt(640, 486), whole(640, 480), ratio(1, 1), ntsc, interlaced},
		{"625-line, square pixels, 4:3", image.Pt(768, 576), whole(768, 576), ratio(1, 1), pal, interlaced},
		{"525-line, 12 3/11 MHz, 16:9", image.Pt(640, 486), whole(640, 480), ratio(4, 3), ntsc, interlaced},
		{"625-line, 14.75 MHz, 16:9", image.Pt(768, 576), whole(768, 576), ratio(4, 3), pal, interlaced},
		{"525-line, 18 MHz, 16:9", image.Pt(960, 486), wideAperture, ratio(10, 11), ntsc, interlaced},
		{"1920x1035 HDTV (SMPTE 260M)", image.Pt(1920, 1035), whole(1888, 1017), ratio(113, 118), early, interlaced},
		{
			"1920x1035 HDTV (SMPTE RP 187)",
			image.Pt(1920, 1035), whole(1888, 1018), ratio(1018, 1062), early, interlaced,
		},
		{"1920x1080 HDTV", image.Pt(1920, 1080), whole(1888, 1062), ratio(1, 1), hd, both},
		{"1920x1080 HDTV, interim colour", image.Pt(1920, 1080), whole(1888, 1062), ratio(1, 1), early, both},
		{"1280x720 HDTV", image.Pt(1280, 720), whole(1248, 702), ratio(1, 1), hd, progressive},
	}
}

func (s standard) cleanAperture() media.Aperture {
	centred := media.Rational{Den: 1}
	return media.Aperture{Width: s.aperture[0], Height: s.aperture[1], OffsetX: centred, OffsetY: centred}
}

// ProductionLevel names the video standard whose production level a picture
// meets, or returns "".
func ProductionLevel(p *media.Picture) string {
	if _, ok := QuickTimeType(p); !ok || p.Colour == nil || !p.Fields.Woven() {
		return ""
	}
	for _, s := range standards() {
		if s.describes(p) {
			return s.name
		}
	}
	return ""
}

// describes reports whether a picture with a colour label has the standard's size
// and labels. Missing labels mean square pixels, the whole picture and progressive scan.
func (s standard) describes(p *media.Picture) bool {
	size := p.Bounds().Size()
	aspect := p.Aspect
	if aspect.Num == 0 {
		aspect = media.Rational{Num: 1, Den: 1}
	}
	aperture := media.NewAperture(p.Bounds(), size)
	if p.Aperture != nil {
		aperture = *p.Aperture
	}
	scan := max(p.Fields.Scan, media.Progressive)
	colour := *p.Colour
	colour.FullRange = false // the range goes with the type, not with the standard

	sameShape := s.size == size && s.aspect.Equal(aspect) && s.cleanAperture().Equal(aperture)
	return sameShape && s.colour == colour && slices.Contains(s.scans, scan)
}

// assumeLabels applies TN2162's appendix to a 2vuy or yuv2 file without labels.
func assumeLabels(n box.Node, p *media.Picture) {
	const assumed = "the file has no labels; as TN2162 advises, it is taken to be "
	all := standards()
	systems := []struct {
		standard
		// fieldHeight is the height of a yuv2 picture, which holds one field.
		fieldHeight int
		bottomFirst bool
	}{
		{standard: all[0], fieldHeight: 240, bottomFirst: true},
		{standard: all[1], fieldHeight: 288},
	}
	for _, s := range systems {
		switch {
		case n.Type == "2vuy" && p.Height == s.size.Y:
			p.Aspect = s.aspect
			p.Colour = new(s.colour)
			p.Fields = media.Fields{Scan: media.Interlaced, BottomFirst: s.bottomFirst}
			if p.Width == s.size.X {
				p.Aperture = new(s.cleanAperture())
			}
			n.Note(assumed+"%s: %v, aspect %d:%d, colour %v", s.name, p.Fields, s.aspect.Num, s.aspect.Den, s.colour)
		case n.Type == "yuv2" && p.Height == s.fieldHeight:
			p.Colour = new(s.colour)
			n.Note(assumed+"of colour %d/%d/%d", s.colour.Primaries, s.colour.Transfer, s.colour.Matrix)
		}
	}
	if n.Type == "yuv2" {
		p.Aspect = media.Rational{Num: 1, Den: 1}
		p.Fields = media.Fields{Scan: media.Progressive}
		n.Note(assumed + "progressive, with square pixels")
	}
}

// CheckRate reports the frame rates that TN2162 warns of. They are never changed.
func (e *Entry) CheckRate(rate media.Rational) {
	if e.QuickTime == "" || e.Picture == nil {
		return
	}
	has525Lines := e.Picture.Height >= 480 && e.Picture.Height <= 486
	switch {
	case rate.Equal(media.Rational{Num: 2997, Den: 100}):
		e.Node.Repairs(rule.FrameRate,
			"the frame rate is 29.97, which drifts from NTSC's 30000/1001 by half a frame in 4.6 hours; it is kept")
	case rate.Equal(media.Rational{Num: 30, Den: 1}) && (e.Unlabelled || has525Lines):
		e.Node.Repairs(rule.FrameRate,
			"the frame rate is 30, which in such a file usually means 30000/1001; it is kept")
	}
}
