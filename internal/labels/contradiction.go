package labels

import "github.com/uncv-go/uncv/media"

// Contradicts reports whether a bitstream's colour rules out another. What it leaves unspecified rules out nothing.
func Contradicts(bitstream, other media.Colour) bool {
	// Decoders report limited range where a bitstream says nothing at all.
	if bitstream == media.UnspecifiedColour() {
		return false
	}
	return bitstream.Primaries != media.PrimariesUnspecified && bitstream.Primaries != other.Primaries ||
		bitstream.Transfer != media.TransferUnspecified && bitstream.Transfer != other.Transfer ||
		bitstream.Matrix != media.MatrixUnspecified && bitstream.Matrix != other.Matrix ||
		bitstream.FullRange != other.FullRange
}
