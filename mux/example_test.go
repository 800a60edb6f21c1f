package mux_test

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"log"
	"os"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/native"
	"github.com/uncv-go/uncv/pixfmt"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func temporaryFile() (file *os.File, remove func()) {
	file, err := os.CreateTemp("", "example")
	check(err)
	return file, func() { check(errors.Join(file.Close(), os.Remove(file.Name()))) }
}

func summarise(path string) {
	file, err := demux.Open(path, demux.Options{})
	check(err)
	video, err := file.Video()
	check(errors.Join(err, file.Close()))
	fmt.Println(video.Len(), "of", video.Picture.Bounds().Size(), video.Picture.Layout)
}

func Example() {
	file, remove := temporaryFile()
	defer remove()

	picture := media.NewPicture(pixfmt.MustParse("R12,G12,B12"), 64, 48)
	picture.Colour = &media.Colour{Primaries: media.PrimariesBT2020, Transfer: media.TransferPQ, FullRange: true}
	w := mux.NewWriter(file, mux.Options{})
	track, err := w.AddVideoTrack(picture, 30000)
	check(err)
	planes := new(native.Buffer).Planes(picture.Layout.Planes(), picture.Bounds())
	for range 3 {
		check(track.WritePlanes(media.Sample{Duration: 1001}, planes))
	}
	check(w.Close())

	summarise(file.Name())
	// Output: 3 of (64,48) R12,G12,B12:interleave=pixel
}

func ExampleNewFragmentWriter() {
	var out bytes.Buffer // any io.Writer
	w := mux.NewFragmentWriter(&out, mux.Options{})
	track, err := w.AddVideoTrack(media.NewPicture(pixfmt.MustParse("2vuy"), 64, 48), 25)
	check(err)
	check(w.Flush()) // the initialization segment
	for range 2 {
		check(track.WriteFrame(make([]byte, 64*48*2), 1))
		check(w.Flush()) // a fragment
	}
	check(w.Close())
	fmt.Println(bytes.Count(out.Bytes(), []byte("moof")), "fragments")
	// Output: 2 fragments
}

func ExampleWriter_AddImage() {
	file, remove := temporaryFile()
	defer remove()

	w := mux.NewWriter(file, mux.Options{Format: mux.HEIF})
	_, err := w.AddImage(image.NewGray16(image.Rect(0, 0, 30, 20)))
	check(errors.Join(err, w.Close()))

	summarise(file.Name())
	// Output: 1 of (30,20) M16:interleave=component
}
