package view

import "github.com/uncv-go/uncv/media"

// filler works out bytes: all of p, from an offset on. It is never asked for any past its end.
type filler func(p []byte, offset int64) error

// ReadAt implements [io.ReaderAt].
func (fill filler) ReadAt(p []byte, offset int64) (int, error) {
	if err := fill(p, offset); err != nil {
		return 0, err
	}
	return len(p), nil
}

// computed returns data that is worked out when it is read.
func computed(size int64, fill filler) media.Data { return media.Data{Source: fill, Size: size} }

// joined returns some data end to end.
func joined(parts ...media.Data) media.Data {
	var size int64
	for _, part := range parts {
		size += part.Size
	}
	return computed(size, func(p []byte, offset int64) (err error) {
		for i := 0; len(p) > 0 && err == nil; i++ {
			p, offset, err = readPart(parts[i], p, offset)
		}
		return err
	})
}

// readPart gives p what one of several parts has for it, from an offset in
// that part. It returns the rest of p, and the offset in the next part.
func readPart(part media.Data, p []byte, offset int64) (rest []byte, next int64, err error) {
	if offset >= part.Size {
		return p, offset - part.Size, nil
	}
	size := min(int64(len(p)), part.Size-offset)
	_, err = part.ReadAt(p[:size], offset)
	return p[size:], 0, err
}
