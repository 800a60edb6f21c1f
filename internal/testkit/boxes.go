package testkit

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"
)

// These build files byte by byte, with no code from the readers and writers under test.

// Hex decodes digits, which spaces may group.
func Hex(digits string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(digits), ""))
	if err != nil {
		panic(err)
	}
	return b
}

// U16 encodes big-endian numbers.
func U16(values ...int) (b []byte) {
	for _, v := range values {
		b = binary.BigEndian.AppendUint16(b, uint16(v))
	}
	return b
}

// U32 encodes big-endian numbers.
func U32(values ...int) (b []byte) {
	for _, v := range values {
		b = binary.BigEndian.AppendUint32(b, uint32(v))
	}
	return b
}

// Box puts a header before some parts.
func Box(kind string, parts ...[]byte) []byte {
	payload := slices.Concat(parts...)
	return slices.Concat(U32(8+len(payload)), []byte(kind), payload)
}

// Full is a box with version 0 and no flags.
func Full(kind string, parts ...[]byte) []byte { return Box(kind, U32(0), slices.Concat(parts...)) }

// Cmpd lists component types.
func Cmpd(types ...int) []byte { return Box("cmpd", U32(len(types)), U16(types...)) }

// Planar is the uncC of planes of so many bits each, which are the first entries of cmpd.
func Planar(bits ...int) []byte {
	list := U32(0, len(bits))
	for i, n := range bits {
		// Index, depth less one, format and align size.
		list = append(list, 0, byte(i), byte(n-1), 0, 0)
	}
	return Full("uncC", list, make([]byte, 24))
}

// Grey is cmpd and uncC of 8-bit monochrome.
func Grey() []byte { return slices.Concat(Cmpd(0), Planar(8)) }

// Visual is a sample entry. A QuickTime type gets the version and depth that TN2162 asks for.
func Visual(kind string, width, height int, boxes ...[]byte) []byte {
	version := 2
	depth := 24
	if kind == "uncv" {
		version = 0
		depth = 0
	}
	return Box(kind,
		U16(0, 0, 0, 1), // reserved, and the data reference
		U16(version, 0), // and the revision
		U32(0, 0, 0),    // vendor and two qualities
		U16(width, height),
		U32(72<<16, 72<<16, 0), // resolutions and data size
		U16(1),                 // frames in a sample
		make([]byte, 32),       // the compressor's name
		U16(depth, 0xFFFF),     // and no colour table
		slices.Concat(boxes...),
	)
}

// Sound is a version 0 sound entry.
func Sound(kind string, channels, bits, rate int, boxes ...[]byte) []byte {
	return Box(kind, U16(0, 0, 0, 1, 0, 0, 0, 0, channels, bits, 0, 0, rate, 0), slices.Concat(boxes...))
}

// Edits is an edit list at normal speed, given as pairs: a duration in milliseconds, and a media time or -1.
func Edits(pairs ...int) []byte {
	list := U32(len(pairs) / 2)
	for pair := range slices.Chunk(pairs, 2) {
		list = append(list, U32(pair[0], pair[1], 1<<16)...)
	}
	return Box("edts", Full("elst", list))
}

// Track is a track of one chunk. By default it is video at 25 frames a second.
type Track struct {
	Handler             string
	Entry               []byte
	Samples             [][]byte
	Timescale, Duration int
	// X and Y are the shift in the header's matrix.
	X, Y int
	// Boxes go in trak, and Tables in stbl.
	Boxes, Tables []byte
	// Sizes replaces stsz, and Chunks stsc and stco.
	Sizes, Chunks []byte
	// Count stands for the number of samples, where those two describe them.
	Count int
	// Location makes the data external.
	Location string
}

// trak is the track's box, for samples that start at an offset of the file.
func (t Track) trak(id, offset int) []byte {
	count := cmp.Or(t.Count, len(t.Samples))
	duration := cmp.Or(t.Duration, 1)
	var sizes []byte
	for _, s := range t.Samples {
		sizes = append(sizes, U32(len(s))...)
	}
	if t.Sizes == nil {
		t.Sizes = Full("stsz", U32(0, count), sizes)
	}
	source := Box("url ", U32(1))
	if t.Location != "" {
		source = Full("url ", []byte(t.Location+"\x00"))
		offset = 0
	}
	if t.Chunks == nil {
		t.Chunks = slices.Concat(Full("stsc", U32(1, 1, count, 1)), Full("stco", U32(1, offset)))
	}
	const enabledInMovie = 3
	const undeterminedLanguage = 0x55C4
	matrix := U32(1<<16, 0, 0, 0, 1<<16, 0, t.X<<16, t.Y<<16, 1<<30)
	volume := 0
	if t.Handler == "soun" {
		volume = 1 << 8
	}
	tkhd := Box("tkhd", U32(enabledInMovie, 0, 0, id, 0, 0, 0, 0, 0), U16(volume, 0), matrix, U32(0, 0))
	mdhd := Full("mdhd", U32(0, 0, cmp.Or(t.Timescale, 25), count*duration), U16(undeterminedLanguage, 0))
	stbl := Box("stbl",
		Full("stsd", U32(1), t.Entry),
		Full("stts", U32(1, count, duration)),
		t.Sizes,
		t.Chunks,
		t.Tables,
	)
	minf := Box("minf", Box("dinf", Full("dref", U32(1), source)), stbl)
	return Box("trak", tkhd, t.Boxes, Box("mdia", mdhd, hdlr(cmp.Or(t.Handler, "vide")), minf))
}

// hdlr names a handler.
func hdlr(handler string) []byte { return Full("hdlr", U32(0), []byte(handler), make([]byte, 13)) }

// ftyp has one brand, which is also the major one.
func ftyp(brand string) []byte { return Box("ftyp", []byte(brand), U32(0), []byte(brand)) }

// dataStart is where the payload of an mdat lies that follows [ftyp].
const dataStart = 28

// Moov is the index of tracks whose samples follow each other from an offset on.
func Moov(offset int, tracks ...Track) []byte {
	boxes := Full("mvhd",
		U32(0, 0, 1000, 0),                         // two dates, timescale and duration
		U32(1<<16, 1<<24, 0, 0),                    // rate, volume and reserved
		U32(1<<16, 0, 0, 0, 1<<16, 0, 0, 0, 1<<30), // matrix
		make([]byte, 24),
		U32(len(tracks)+1), // the next track's ID
	)
	for i, t := range tracks {
		boxes = append(boxes, t.trak(i+1, offset)...)
		offset += len(slices.Concat(t.Samples...))
	}
	return Box("moov", boxes)
}

// Movie is ftyp, mdat and moov. It is QuickTime unless its first track is uncv.
func Movie(tracks ...Track) []byte {
	brand := "qt  "
	if string(tracks[0].Entry[4:8]) == "uncv" {
		brand = "isom"
	}
	var data []byte
	for _, t := range tracks {
		data = append(data, slices.Concat(t.Samples...)...)
	}
	return slices.Concat(ftyp(brand), Box("mdat", data), Moov(dataStart, tracks...))
}

// Clip is a movie of one video track.
func Clip(entry []byte, samples ...[]byte) []byte {
	return Movie(Track{Entry: entry, Samples: samples})
}

// Item is an item, by default an unci. The first of a file is the primary one.
type Item struct {
	Type          string
	Width, Height int
	Data          []byte
	// Essential and Optional are boxes, one after the other.
	Essential, Optional []byte
	Hidden              bool
}

// Image is a HEIF file of one image with essential properties.
func Image(width, height int, data []byte, properties ...[]byte) []byte {
	return HEIF(nil, Item{Width: width, Height: height, Data: data, Essential: slices.Concat(properties...)})
}

// HEIF is ftyp, mdat and meta. Boxes in extra go in meta, and an iloc among them comes first.
func HEIF(extra []byte, items ...Item) []byte {
	var data, infos, places, properties, associations []byte
	count := 0
	for i, item := range items {
		hidden := 0
		if item.Hidden {
			hidden = 1
		}
		id := i + 1
		const version = 2
		typeAndName := []byte(cmp.Or(item.Type, "unci") + "\x00")
		infos = append(infos, Box("infe", U32(version<<24|hidden), U16(id, 0), typeAndName)...)
		// One extent in this file.
		places = slices.Concat(places, U16(id, 0, 1), U32(dataStart+len(data), len(item.Data)))
		data = append(data, item.Data...)
		if item.Width > 0 {
			item.Optional = slices.Concat(Full("ispe", U32(item.Width, item.Height)), item.Optional)
		}
		var indices []byte
		for essential, list := range [][]byte{item.Optional, item.Essential} {
			properties = append(properties, list...)
			for len(list) > 0 {
				count++
				indices = append(indices, byte(essential<<7|count))
				boxSize := binary.BigEndian.Uint32(list)
				list = list[boxSize:]
			}
		}
		associations = slices.Concat(associations, U16(id), []byte{byte(len(indices))}, indices)
	}
	if !bytes.Contains(extra, []byte("iloc")) {
		// Offsets and lengths take four bytes each.
		extra = slices.Concat(extra, Full("iloc", U16(0x4400, len(items)), places))
	}
	meta := Full("meta",
		hdlr("pict"),
		Full("pitm", U16(1)),
		Full("iinf", U16(len(items)), infos),
		extra,
		Box("iprp", Box("ipco", properties), Full("ipma", U32(len(items)), associations)),
	)
	return slices.Concat(ftyp("mif1"), Box("mdat", data), meta)
}

// Patch returns a copy of a file with bytes replaced, so far after the start of a box's payload.
func Patch(file []byte, kind string, offset int, with []byte) []byte {
	file = slices.Clone(file)
	copy(file[bytes.LastIndex(file, []byte(kind))+4+offset:], with)
	return file
}
