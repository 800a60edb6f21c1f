package media

import "fmt"

// Limit names one bound on what a file may ask of its reader.
type Limit string

// The limits.
const (
	// LimitPixels bounds the width times the height of a picture.
	LimitPixels Limit = "pixels"
	// LimitComponents bounds the components of a picture.
	LimitComponents Limit = "components"
	// LimitTiles bounds the tiles, or compressed units, of a picture.
	LimitTiles Limit = "tiles"
	// LimitTracks bounds the tracks of a file.
	LimitTracks Limit = "tracks"
	// LimitReuse bounds how many times over the samples of a track fill their file, by sharing bytes.
	LimitReuse Limit = "reuse"
	// LimitBoxDepth bounds how deep boxes, and items made of items, nest.
	LimitBoxDepth Limit = "box-depth"
	// LimitTableBytes bounds one index table, or one fragment's index.
	LimitTableBytes Limit = "table-bytes"
	// LimitMetadataBytes bounds any other box that is read into memory.
	LimitMetadataBytes Limit = "metadata-bytes"
	// LimitDecompressedBytes bounds the size of a compressed frame once it is expanded.
	LimitDecompressedBytes Limit = "decompressed-bytes"
	// LimitMemoryBytes bounds a frame or row that has to be in memory at once.
	LimitMemoryBytes Limit = "memory-bytes"
	// LimitTemporaryBytes bounds all the temporary storage that one job has at a time, such as the copy of a pipe.
	LimitTemporaryBytes Limit = "temporary-bytes"
)

// Limits overrides the defaults of the limits that it lists. Nil is usable.
type Limits map[Limit]int64

// DefaultLimits returns every limit with its default.
func DefaultLimits() Limits {
	all := Limits{}
	for _, limit := range []Limit{
		LimitPixels, LimitComponents, LimitTiles, LimitTracks, LimitReuse, LimitBoxDepth,
		LimitTableBytes, LimitMetadataBytes, LimitDecompressedBytes, LimitMemoryBytes, LimitTemporaryBytes,
	} {
		all[limit] = limit.byDefault()
	}
	return all
}

func (limit Limit) byDefault() int64 {
	switch limit {
	case LimitPixels:
		return 1 << 36
	case LimitComponents:
		return 1 << 12
	case LimitTiles:
		return 1 << 22
	case LimitTracks:
		return 1 << 12
	case LimitReuse:
		return 1 << 16
	case LimitBoxDepth:
		return 32
	case LimitTableBytes:
		return 256 << 20
	case LimitMetadataBytes:
		return 1 << 30
	case LimitDecompressedBytes:
		return 32 << 30
	case LimitMemoryBytes:
		return 4 << 30
	case LimitTemporaryBytes:
		return 1 << 40
	default:
		return 0
	}
}

// Max returns the largest value that the limit allows.
func (l Limits) Max(limit Limit) int64 {
	if most := l[limit]; most > 0 {
		return most
	}
	return limit.byDefault()
}

// Check returns a [*LimitError] if value is over the limit.
func (l Limits) Check(limit Limit, value int64) error {
	if most := l.Max(limit); value > most {
		return &LimitError{Limit: limit, Value: value, Max: most}
	}
	return nil
}

// LimitError reports a value over a limit. It is an [ErrLimit].
type LimitError struct {
	Limit      Limit
	Value, Max int64
}

func (e *LimitError) Error() string {
	return fmt.Sprintf("%d is over the %s limit of %d", e.Value, e.Limit, e.Max)
}

func (e *LimitError) Unwrap() error { return ErrLimit }
