// Package register lets [image.Decode] and [image.DecodeConfig] read uncompressed
// HEIF images, and the first frame of uncompressed MP4 and QuickTime movies:
//
//	import _ "github.com/uncv-go/uncv/demux/register"
//
// The formats are named "unci" and "uncv". Package image goes by the first bytes
// of a file, which hold only its main brand. HEIC and AVIF have their own and are
// left to other decoders. A coded file with a general brand gets [demux.ErrCoded].
package register

import (
	"image"

	"github.com/uncv-go/uncv/demux"
)

func init() {
	// A question mark stands for any byte.
	for _, brand := range []string{"mif?", "msf1", "unci"} {
		image.RegisterFormat("unci", "????ftyp"+brand, demux.Decode, demux.DecodeConfig)
	}
	for _, brand := range []string{"iso?", "mp4?", "qt  ", "uncv"} {
		image.RegisterFormat("uncv", "????ftyp"+brand, demux.Decode, demux.DecodeConfig)
	}
}
