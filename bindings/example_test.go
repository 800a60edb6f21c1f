//go:build cgo

package bindings_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// Frames go into an uncv track, and come out of it again.
func Example() {
	frame := astiav.AllocFrame()
	defer frame.Free()
	frame.SetWidth(96)
	frame.SetHeight(54)
	frame.SetPixelFormat(astiav.FindPixelFormatByName("yuv422p10le"))
	check(errors.Join(frame.AllocBuffer(0), frame.ImageFillBlack()))

	var stored bytes.Buffer
	out := mux.NewFragmentWriter(&stored, mux.Options{})
	sink := bindings.NewFrameWriter(out, bindings.FrameWriterOptions{
		TimeBase: astiav.NewRational(1, 25),
		Layout:   new(pixfmt.MustParse("v210")),
	})
	for pts := range int64(2) {
		frame.SetPts(pts)
		check(sink.WriteFrame(frame))
	}
	check(out.Close())

	in, err := demux.NewReader(bytes.NewReader(stored.Bytes()), int64(stored.Len()), demux.Options{})
	check(err)
	video, err := in.Video()
	check(err)
	source, err := bindings.NewFrameReader(video, nil)
	check(err)
	defer source.Close()
	for {
		err := source.ReadFrame(frame)
		if errors.Is(err, io.EOF) {
			break
		}
		check(err)
		fmt.Println(frame.Pts(), frame.PixelFormat())
	}
	// Output:
	// 0 yuv422p10le
	// 1 yuv422p10le
}
