package demux_test

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"io"
	"log"
	"time"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

// clip returns a fragmented file of 50 grey frames at 25 a second. Each value of frame n is n plus its column.
func clip() []byte {
	var file bytes.Buffer
	w := mux.NewFragmentWriter(&file, mux.Options{})
	track, err := w.AddVideoTrack(media.NewPicture(pixfmt.MustParse("M8"), 4, 2), 25)
	for n := byte(0); n < 50 && err == nil; n++ {
		err = track.WriteFrame(bytes.Repeat([]byte{n, n + 1, n + 2, n + 3}, 2), 1)
	}
	check(errors.Join(err, w.Close()))
	return file.Bytes()
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// A file, its video and their frames may be used from many goroutines at once.
func Example() {
	source := bytes.NewReader(clip())
	file, err := demux.NewReader(source, source.Size(), demux.Options{})
	check(err)
	video, err := file.Video()
	check(err)

	frame, err := video.FrameAt(time.Second) // or video.Frame(25)
	check(err)
	region := image.Rect(1, 0, 3, 1)
	planes := new(native.Buffer).Planes(frame.Picture.Layout.Planes(), region)
	check(frame.ReadRegion(planes, region))
	fmt.Printf("%d frames; %d\n", video.Len(), planes[0].Data)
	// Output: 50 frames; [26 27]
}

func ExampleFrame_Image() {
	source := bytes.NewReader(clip())
	file, err := demux.NewReader(source, source.Size(), demux.Options{})
	check(err)
	video, err := file.Video()
	check(err)
	frame, err := video.Frame(10)
	check(err)

	img, err := frame.Image()
	check(err)
	fmt.Println(img.Bounds(), img.At(3, 0))
	// Output: (0,0)-(4,2) {13}
}

func ExampleStreamReader() {
	stream, err := demux.NewStreamReader(bytes.NewBuffer(clip()), demux.Options{})
	check(err)
	var total int64
	for {
		frame, err := stream.NextFrame()
		if errors.Is(err, io.EOF) {
			break
		}
		check(err)
		total += frame.Data.Size
	}
	fmt.Println(total, "bytes of frames")
	// Output: 400 bytes of frames
}

func ExampleNewReader_errors() {
	source := bytes.NewReader(clip()[:200])
	_, err := demux.NewReader(source, source.Size(), demux.Options{})
	if placed, ok := errors.AsType[*media.BoxError](err); ok {
		fmt.Println(placed.Path, errors.Is(err, media.ErrTruncated), errors.Is(err, media.ErrLimit))
	}
	// Output: moov true false
}
