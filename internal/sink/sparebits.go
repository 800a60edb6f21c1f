package sink

import (
	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// ListSpareBits enters in the account that bits outside the pictures' values were
// set and are lost, once the pool has met any. No value changes by that.
func (j Job) ListSpareBits() {
	key := account.Key{Kind: account.Other, Name: "spare bits"}
	if j.Pool.LostSpareBits() && !j.Account.Lost(key) {
		j.Account.Lose(key, account.Dropped,
			"the frames have spare or padding bits set, which are dropped; no value of the picture is in them")
	}
}

// isMadeByDecoder reports whether the spare bits of a stream's frames say nothing of the file's.
func isMadeByDecoder(s *source.Stream, p *media.Picture) bool {
	// Raw video keeps its bytes. But FFmpeg fills the gaps in packed pixels as it likes, so only planes count.
	inWords := p.Layout.Interleave == pixfmt.InterleaveComponent && p.Layout.Components[0].Bits > 8
	isRaw := s.Coding == "rawvideo" && inWords
	hasBitsOfFile := isRaw || s.Coding == source.HeaderlessCoding || isFromDPXFile(s)
	return s.Padding == source.AddedPadding && !hasBitsOfFile
}
