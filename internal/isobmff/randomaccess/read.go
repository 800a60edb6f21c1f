package randomaccess

import (
	"bytes"
	"encoding/binary"
	"io"

	"github.com/klauspost/compress/gzip"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// Fragment is what the index knows of one.
type Fragment struct {
	Offset int64
	// Header is the moof and the header of the mdat.
	Header []byte
}

// Size returns that of the mfra that a file ends with, given the file's last
// bytes. It is zero if there is none, or if it is too large to be ours.
func Size(tail []byte) int64 {
	const trailerStart = "\x00\x00\x00\x10mfro\x00\x00\x00\x00"
	trailer := tail[max(len(tail)-trailerSize, 0):]
	if len(trailer) < trailerSize || !bytes.HasPrefix(trailer, []byte(trailerStart)) {
		return 0
	}
	size := int64(binary.BigEndian.Uint32(trailer[len(trailerStart):]))
	// The builder's bound does not count the boxes, nor the last headers.
	if size > 2*mostBytes {
		return 0
	}
	return size
}

// Read returns the fragments that fill a file from the offset first up to end, where the given mfra starts.
// It returns nil if the box is another program's, is damaged or is not true of that range.
// The fragments themselves are then the only index.
func Read(mfra []byte, first, end int64, limits media.Limits) []Fragment {
	headers := expandHeaders(mfra, min(end-first, limits.Max(media.LimitTableBytes)))
	root := box.Root(media.DataOf(headers), 0, &box.Report{})
	var fragments []Fragment
	offset := first
	for at := int64(0); at < int64(len(headers)); {
		moof, ok := root.ChildAt(at)
		if !ok || moof.Type != "moof" || offset >= end {
			return nil
		}
		mdat, ok := root.ChildAt(moof.End())
		if !ok || mdat.Type != "mdat" {
			return nil
		}
		header := headers[at : mdat.End()-mdat.Payload.Size]
		fragments = append(fragments, Fragment{Offset: offset, Header: header})
		at += int64(len(header))
		offset += int64(len(header)) + mdat.Payload.Size
	}
	if offset != end {
		return nil
	}
	return fragments
}

// expandHeaders returns the content of the box of headers, or nil if there is none of at most so many bytes.
func expandHeaders(mfra []byte, most int64) []byte {
	root := box.Root(media.DataOf(mfra), 0, &box.Report{})
	index, ok := root.ChildAt(0)
	if !ok || index.Type != "mfra" || index.End() != int64(len(mfra)) {
		return nil
	}
	for _, n := range index.Children(0).Nodes {
		payload := mfra[n.End()-n.Payload.Size : n.End()]
		const versionAndFlags = "\x00\x00\x00\x00"
		compressed, isOurs := bytes.CutPrefix(payload, []byte(headersType+versionAndFlags))
		if n.Type == "uuid" && isOurs {
			return expand(compressed, most)
		}
	}
	return nil
}

func expand(compressed []byte, most int64) []byte {
	members, err := gzip.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return nil
	}
	// Reading to the end checks each member's CRC.
	headers, err := io.ReadAll(io.LimitReader(members, most+1))
	if err != nil || int64(len(headers)) > most {
		return nil
	}
	return headers
}
