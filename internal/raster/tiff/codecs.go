package tiff

import (
	"bytes"
	"io"

	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
)

// checkFax refuses the fax files that the codecs would get wrong.
func (p *page) checkFax() error {
	const uncompressedMode = 2
	options := p.tags.Get(tagT4Options).IntOr(0) | p.tags.Get(tagT6Options).IntOr(0)
	isBilevel := p.tags.Get(tagBitsPerSample).IntOr(1) == 1 && p.tags.Get(tagSamplesPerPixel).IntOr(1) == 1
	switch {
	case !p.compression.isFax:
		return nil
	case !isBilevel:
		return malformed("%s needs one bit a pixel", p.compression.name)
	case options&uncompressedMode != 0:
		return unsupported("%s with uncompressed mode", p.compression.name)
	default:
		return nil
	}
}

// openByCodecs has the codecs expand a segment. They get it as a file of its own, of plain
// grey, so that they do nothing but expand: what the bytes mean is still read here.
func (s *storage) openByCodecs(n int, stored io.Reader) (io.ReadCloser, error) {
	options := s.page.file.options
	_, size := s.place(n)
	if err := options.Limits.Check(media.LimitMemoryBytes, max(size, s.sizeOf(n))); err != nil {
		return nil, err
	}
	segment, err := io.ReadAll(stored)
	if err != nil {
		return nil, err
	}
	if s.page.compression.code == faxGroup3 && lacksFaxLines(segment, s.sizeOf(n)/s.rowsOf(n).RowSize) {
		return nil, io.ErrUnexpectedEOF
	}
	expanded, err := options.Decode(s.wrap(n, segment))
	if err != nil {
		return nil, err
	}
	if int64(len(expanded)) != s.sizeOf(n) {
		return nil, unsupported("the codecs expand it to %d bytes, not %d", len(expanded), s.sizeOf(n))
	}
	return io.NopCloser(bytes.NewReader(expanded)), nil
}

// lacksFaxLines reports whether Group 3 data has too few lines. FFmpeg would leave the rest undefined, and say nothing.
func lacksFaxLines(segment []byte, rows int64) bool {
	// Each line starts with at least so many zeros and then a one, as nothing else does.
	const leastZeros = 11
	var lines int64
	zeros := 0
	for _, b := range segment {
		for bit := 7; bit >= 0; bit-- {
			if b>>bit&1 == 0 {
				zeros++
				continue
			}
			if zeros >= leastZeros {
				lines++
			}
			zeros = 0
		}
	}
	// Some writers mark no line at all.
	return lines > 0 && lines < rows
}

// wrap returns a TIFF whose only strip is a segment.
func (s *storage) wrap(n int, segment []byte) []byte {
	rows := s.rowsOf(n)
	width := rows.RowSize
	bits := int64(8)
	if s.page.compression.isFax {
		width = int64(s.geometry.TileWidth)
		bits = 1
	}
	var form ifd.Form
	start := int64(len(form.Header(0)))
	tags := ifd.Directory{
		ifd.Ints(tagWidth, ifd.Long, width),
		ifd.Ints(tagHeight, ifd.Long, s.sizeOf(n)/rows.RowSize),
		ifd.Ints(tagBitsPerSample, ifd.Short, bits),
		ifd.Ints(tagCompression, ifd.Short, int64(s.page.compression.code)),
		ifd.Ints(tagPhotometric, ifd.Short, int64(blackIsZero)),
		ifd.Ints(tagStripOffsets, ifd.Long, start),
		ifd.Ints(tagRowsPerStrip, ifd.Long, s.sizeOf(n)/rows.RowSize),
		ifd.Ints(tagStripSizes, ifd.Long, int64(len(segment))),
		ifd.Ints(tagT4Options, ifd.Long, s.page.tags.Get(tagT4Options).IntOr(0)),
	}
	end := even(start + int64(len(segment)))
	file := make([]byte, end)
	copy(file, form.Header(end))
	copy(file[start:], segment)
	return append(file, form.Chain(end, tags)...)
}

// even rounds an offset up to one where a directory or a segment may start.
func even(offset int64) int64 { return offset + offset%2 }
