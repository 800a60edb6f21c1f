//go:build cgo

package bindings

import (
	"encoding/binary"
	"regexp"
	"strconv"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// This file knows where FFmpeg's decoders do not hand over all that is stored, and say nothing.

// alphaTag is how FFmpeg's demuxer tells that a Matroska track has a second bitstream for alpha.
const alphaTag = "alpha_mode"

// alphaDecoders read that bitstream, which FFmpeg's own decoders pass over.
var alphaDecoders = map[string]string{"vp8": "libvpx", "vp9": "libvpx-vp9"}

// chooseAlphaDecoder makes sure that alpha beside the picture is either decoded or reported.
func (v *videoIn) chooseAlphaDecoder() {
	mode := takeTag(&v.info.Tags, alphaTag)
	name := alphaDecoders[v.info.Coding]
	if v.demuxer != formatMatroska || mode == "" || mode == "0" || name == "" {
		return
	}
	v.chosenDecoder = astiav.FindDecoderByName(name)
	if v.chosenDecoder == nil {
		v.alters("the alpha is dropped: only libvpx decodes it, and this FFmpeg lacks that")
	}
}

// spareBits are those of each little-endian word that hold no value, in the codings that only pack values.
var spareBits = map[string]uint32{"v210": 0xC0000000, "v410": 0x00000003, "r210": 0x000000C0, "r10k": 0x03000000}

// examineValues looks in a packet for what its decoder will drop or change.
func (v *videoIn) examineValues(packet []byte) {
	if isRescaledPNM(v.info.Coding, packet) {
		v.alters("FFmpeg's decoder scales the image's values up to its full depth")
	}
	mask := spareBits[v.info.Coding]
	if mask == 0 || v.request.PictureOnly {
		return
	}
	var set uint32
	for ; len(packet) >= 4; packet = packet[4:] {
		set |= binary.LittleEndian.Uint32(packet)
	}
	if set&mask != 0 {
		v.loss("the frames have spare bits set, which are dropped; no value of the picture is in them")
	}
}

var (
	pnmComment = regexp.MustCompile(`#.*`)
	// pnmMaximum finds the greatest value in the header of a PGM or PPM image, or of a PAM one.
	pnmMaximum = regexp.MustCompile(`^(?:P[2356]\s+\d+\s+\d+|P7\s(?s:.*?)MAXVAL)\s+(\d+)`)
)

// isRescaledPNM reports whether an image's greatest value is not the greatest of one or two bytes.
func isRescaledPNM(coding string, image []byte) bool {
	const longestHeader = 4096
	if coding != "pgm" && coding != "ppm" && coding != "pam" {
		return false
	}
	header := pnmComment.ReplaceAll(image[:min(len(image), longestHeader)], nil)
	match := pnmMaximum.FindSubmatch(header)
	if match == nil {
		return false
	}
	maximum, _ := strconv.Atoi(string(match[1]))
	return maximum != 1 && maximum != 1<<8-1 && maximum != 1<<16-1
}

// examineLayout warns of a decoder that has changed the values to give them in a layout.
func (v *videoIn) examineLayout(layout pixfmt.Layout) {
	v.examineDepth(layout)
	isFloat := layout.Planes()[0].Format == pixfmt.Float
	switch {
	case v.info.Coding == "exr" && !isFloat:
		v.alters("FFmpeg's decoder keeps only the upper 16 bits of the image's 32-bit integers")
	case v.info.Coding == "fits" && layout.Has(pixfmt.Monochrome):
		v.alters("FFmpeg's decoder stretches the image's values to fill their range")
	}
}

func (v *videoIn) alters(how string) { v.lossOf(v.info.ID, media.SubjectValues, "%s", how) }
