package entry

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// ReadClock decodes a taic box, which may be missing.
func ReadClock(n box.Node) *media.Clock {
	if !n.Exist() {
		return nil
	}
	r := n.ReadFull(0)
	clock := &media.Clock{Uncertainty: r.Uint(8), Resolution: r.U32(), Drift: int32(r.U32())}
	last := r.U8()
	clock.Type = last >> 6
	clock.Reserved = last & reservedOfClock
	return clock
}

// The reserved bits of the last byte. They are kept, because drafts gave the clock's type the whole byte.
const (
	reservedOfClock     = 0x3f
	reservedOfTimestamp = 0x1f
)

// WriteClock encodes a taic box.
func WriteClock(c *media.Clock) media.Box {
	return box.BuildFull("taic", func(w *box.Writer) {
		w.Uint(8, c.Uncertainty)
		w.U32(c.Resolution, uint32(c.Drift))
		w.U8(c.Type<<6 | c.Reserved&reservedOfClock)
	})
}

// The flags of a timestamp.
const (
	synchronisedFlag = 0x80
	failedFlag       = 0x40
	modifiedFlag     = 0x20
)

// ReadTimestamp decodes the nine bytes of itai and stai.
func ReadTimestamp(r *box.Reader) *media.Timestamp {
	nanoseconds := r.Uint(8)
	flags := r.U8()
	return &media.Timestamp{
		Nanoseconds:  nanoseconds,
		Synchronised: flags&synchronisedFlag != 0,
		Failed:       flags&failedFlag != 0,
		Modified:     flags&modifiedFlag != 0,
		Reserved:     flags & reservedOfTimestamp,
	}
}

// WriteTimestamp encodes the nine bytes of itai and stai.
func WriteTimestamp(w *box.Writer, t *media.Timestamp) {
	w.Uint(8, t.Nanoseconds)
	flags := box.Flag[uint8](t.Synchronised, synchronisedFlag)
	flags |= box.Flag[uint8](t.Failed, failedFlag)
	flags |= box.Flag[uint8](t.Modified, modifiedFlag)
	w.U8(flags | t.Reserved&reservedOfTimestamp)
}
