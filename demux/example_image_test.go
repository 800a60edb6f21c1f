package demux_test

import (
	"bytes"
	"fmt"
	"image"
	"io"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/native/convert"
	"github.com/uncv-go/uncv/pixfmt"
)

func openVideo(content []byte) *demux.Video {
	file, err := demux.NewReader(bytes.NewReader(content), int64(len(content)), demux.Options{})
	check(err)
	video, err := file.Video()
	check(err)
	return video
}

func ExampleDecode() {
	img, err := demux.Decode(bytes.NewReader(clip()))
	check(err)
	fmt.Printf("%T %v\n", img, img.Bounds())
	// Output: *image.Gray (0,0)-(4,2)
}

// One image serves for the same region of every frame.
func ExampleFrame_ImageWith() {
	video := openVideo(clip())
	var img image.Image
	for n := range video.Len() {
		frame, err := video.Frame(n)
		check(err)
		img, err = frame.ImageWith(convert.ImageOptions{Region: image.Rect(2, 0, 4, 1), Reuse: img})
		check(err)
	}
	fmt.Println(img.Bounds(), img.At(3, 0))
	// Output: (2,0)-(4,1) {52}
}

func ExampleAppendPlane() {
	frame, err := openVideo(clip()).Frame(10)
	check(err)
	plane := frame.Picture.Layout.PlaneOf(pixfmt.Monochrome)
	values, err := demux.AppendPlane([]float32(nil), &frame, plane, image.Rect(0, 0, 4, 1))
	check(err)
	fmt.Println(values)
	// Output: [10 11 12 13]
}

// object stands for the client of an object store, which makes a request for each read.
type object struct {
	content  io.ReaderAt
	requests int
}

func (o *object) ReadAt(p []byte, offset int64) (int, error) {
	o.requests++
	return o.content.ReadAt(p, offset)
}

func ExampleNewReader_objectStorage() {
	content := bytes.NewReader(clip())
	stored := &object{content: content}
	file, err := demux.NewReader(stored, content.Size(), demux.Options{})
	check(err)
	video, err := file.Video()
	check(err)
	frame, err := video.Frame(40)
	check(err)
	_, err = frame.Image()
	check(err)
	fmt.Println(stored.requests, "requests")
	// Output: 2 requests
}
