package dpx

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

// Format is DPX as an input. Files that are joined end to end, as in a pipe, are its frames.
var Format = raster.Format{Name: "dpx", Title: "DPX", Recognises: recognises, Read: read}

func read(data media.Data, options raster.Options) (*raster.File, error) {
	var first *raster.File
	var frames []media.Data
	headersDiffer := false
	for rest := data; rest.Size > 0; {
		one := rest.Slice(0, sizeOfFirstFile(rest))
		rest = rest.Slice(one.Size, rest.Size-one.Size)
		file, err := readImage(one, options)
		if first != nil && options.Salvage && errors.Is(err, media.ErrTruncated) {
			message := fmt.Sprintf("frame %d is cut off and is left out", len(frames))
			first.Warnings = append(first.Warnings, media.Warning{Loss: true, Message: message})
			break
		}
		if err != nil {
			return nil, err
		}
		if first == nil {
			first = file
		}
		headersDiffer = headersDiffer || !follows(file.Header, first.Header, int64(len(frames)))
		frames = append(frames, one)
		const entrySize = 32
		if err := options.Limits.Check(media.LimitTableBytes, int64(len(frames))*entrySize); err != nil {
			return nil, err
		}
	}
	if first == nil {
		return nil, fmt.Errorf("%w: the file is empty", media.ErrTruncated)
	}
	if headersDiffer {
		first.Extras = append(first.Extras, raster.Property("what the headers of later DPX frames say otherwise", ""))
	}
	if len(frames) > 1 {
		first.Frames = int64(len(frames))
		first.Frame = func(n int64) (raster.Frame, error) { return readFrame(frames[n], options) }
	}
	return first, nil
}

func readFrame(one media.Data, options raster.Options) (raster.Frame, error) {
	file, err := readImage(one, options)
	if err != nil {
		return raster.Frame{}, err
	}
	return file.Frame(0)
}

// sizeOfFirstFile returns the size that a header states if another file starts there, and else all of the data's.
func sizeOfFirstFile(data media.Data) int64 {
	const magicSize = int64(len(magicBigEndian))
	h, err := readHeader(data)
	if err != nil {
		return data.Size // reading the image says what is wrong
	}
	stated := h.count(atFileSize)
	if stated < imageHeaderEnd || stated > data.Size-magicSize {
		return data.Size
	}
	if next, err := data.Slice(stated, magicSize).Bytes(); err != nil || !recognises(next) {
		return data.Size
	}
	return stated
}

// follows reports whether the header of frame n says only what follows from the first one.
func follows(h, first raster.Header, n int64) bool {
	format, start, err := media.ParseTimecode(first.Timecode, first.Rate)
	if err == nil && h.Timecode != midnight {
		first.Timecode = format.Format(start + n)
	}
	return reflect.DeepEqual(h, first)
}
