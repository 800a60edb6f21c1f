package media

import (
	"bytes"
	"errors"
	"fmt"
	"io"
)

// Packet is samples that are alike and lie one after the other. Video comes a
// frame at a time; PCM sound comes thousands of samples at a time.
type Packet struct {
	// Sample describes the first, and but for its time the others.
	Sample
	// Count is the number of samples. Zero means one.
	Count int64
	// Data holds them all.
	Data Data
}

// End returns the time at which the packet's last sample ends.
func (p *Packet) End() int64 { return p.Time + max(p.Count, 1)*int64(p.Duration) }

// Data is bytes that have not been read yet: a range of some source.
type Data struct {
	Source       io.ReaderAt
	Offset, Size int64
}

// DataOf returns Data that reads from b, without copying it.
func DataOf(b []byte) Data { return Data{Source: bytes.NewReader(b), Size: int64(len(b))} }

// Slice returns the size bytes that start at offset.
func (d Data) Slice(offset, size int64) Data { return Data{d.Source, d.Offset + offset, size} }

// ReadAt implements [io.ReaderAt]. A source that ends early is [ErrTruncated].
func (d *Data) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 || offset > d.Size {
		return 0, io.EOF
	}
	want := int(min(int64(len(p)), d.Size-offset))
	if want > 0 {
		n, err := d.Source.ReadAt(p[:want], d.Offset+offset)
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			return n, err
		case n < want:
			return n, fmt.Errorf("%w: the data ends at byte %d", ErrTruncated, d.Offset+offset+int64(n))
		}
	}
	if want < len(p) {
		return want, io.EOF
	}
	return want, nil
}

// Bytes reads all of the data into new memory.
func (d Data) Bytes() ([]byte, error) {
	if d.Size != int64(int(d.Size)) {
		return nil, fmt.Errorf("%w: %d bytes do not fit in memory", ErrUnsupported, d.Size)
	}
	b := make([]byte, d.Size)
	_, err := d.ReadAt(b, 0)
	return b, err
}
