//go:build cgo

package witness

import "math"

// patch gives a file of FFmpeg's what the ffmpeg command cannot write. Its index is at its end, so it can grow.
func (s source) patch(f *folder) {
	file := readBoxes(f.read(s.name()))
	movie := file.find("moov")
	picture := movie.find("trak")
	if s.rotation != 0 {
		rotate(picture, s.rotation)
		f.record("# patched: turned by %d degrees", s.rotation)
	}
	if s.hasAperture {
		addAperture(picture, s.width-8, s.height-4)
		f.record("# patched: a clean aperture of %dx%d", s.width-8, s.height-4)
	}
	if s.timing.isPatched() {
		s.setEdits(movie)
		f.record("# patched: %s, in seconds %.4v", s.timing, s.cuts())
	}
	f.write(s.name(), file.content())
}

func appendNumbers(data []byte, numbers ...int) []byte {
	for _, n := range numbers {
		data = bigEndian.AppendUint32(data, uint32(n))
	}
	return data
}

func rotate(track *box, degrees int) {
	const matrixOffset = 40
	sin, cos := math.Sincos(float64(degrees) * math.Pi / 180)
	fixed := func(v float64) int { return int(math.Round(v)) << 16 }
	matrix := appendNumbers(nil, fixed(cos), fixed(sin), 0, fixed(-sin), fixed(cos))
	copy(track.find("tkhd").data[matrixOffset:], matrix)
}

func addAperture(track *box, width, height int) {
	entry := openPictureEntry(track)
	aperture := appendNumbers(nil, width, 1, height, 1, 0, 1, 0, 1)
	if old := entry.find("clap"); old != nil {
		old.data = aperture
	} else {
		entry.children = append(entry.children, &box{kind: "clap", data: aperture})
	}
}

// cut is a stretch of the scene in seconds. One that starts before zero is an empty edit.
type cut struct{ from, to float64 }

func (s source) cuts() []cut {
	early := cut{0, s.rate.seconds(s.gapFrom)}
	late := cut{s.rate.seconds(s.gapTo), s.rate.seconds(s.frameCount() - 2)}
	switch s.timing {
	case twoEdits:
		return []cut{early, late}
	case reorderedEdits:
		return []cut{late, early}
	case emptyEdit:
		return []cut{early, {-s.rate.seconds(5), 0}, late}
	default:
		return []cut{{s.head, s.rate.seconds(s.frameCount() - 3)}}
	}
}

// setEdits gives every track the same cuts.
func (s source) setEdits(movie *box) {
	const movieDurationOffset, trackDurationOffset, normalSpeed = 16, 20, 1 << 16
	movieTimescale := movie.find("mvhd").timescale()
	for _, track := range movie.all("trak") {
		// FFmpeg's own edit hides the encoder's delay.
		delay := trackEdits(track, movieTimescale)[0].from
		list := appendNumbers(nil, 0, len(s.cuts()))
		total := 0
		for _, c := range s.cuts() {
			// Rounding up would show a sliver of the next frame.
			length := int((c.to-c.from)*movieTimescale + instant)
			from := int(math.Round((delay + c.from) * track.find("mdia", "mdhd").timescale()))
			if c.from < 0 {
				from = -1
			}
			list = appendNumbers(list, length, from, normalSpeed)
			total += length
		}
		track.find("edts", "elst").data = list
		bigEndian.PutUint32(track.find("tkhd").data[trackDurationOffset:], uint32(total))
		bigEndian.PutUint32(movie.find("mvhd").data[movieDurationOffset:], uint32(total))
	}
}
