package transcode_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// Convert an upload to a response, with a bound on temporary storage.
func ExampleConvertSource() {
	upload := strings.NewReader("abcdefgh") // two frames of 2x2
	var response bytes.Buffer

	options := transcode.Options{Verify: true}
	options.Headerless = media.NewPicture(pixfmt.MustParse("gray"), 2, 2)
	options.TempFolder = os.TempDir()
	options.Limits = media.Limits{media.LimitTemporaryBytes: 1 << 30}
	from := transcode.FromReader("upload.raw", upload)
	to := transcode.ToWriter("response.mp4", &response)
	done, err := transcode.ConvertSource(context.Background(), from, to, options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(done.Frames, "frames")
	// Output: 2 frames
}

// Hash the frames of a fragmented MP4 while it arrives.
func ExampleHashSource() {
	ctx := context.Background()
	body, camera := io.Pipe()
	go func() {
		var options transcode.Options
		options.Headerless = media.NewPicture(pixfmt.MustParse("gray"), 2, 2)
		from := transcode.FromReader("sensor.raw", strings.NewReader("abcdefgh"))
		_, err := transcode.ConvertSource(ctx, from, transcode.ToWriter("live.mp4", camera), options)
		camera.CloseWithError(err)
	}()

	show := func(frame int64, digest transcode.Digest) error {
		fmt.Printf("%d %x\n", frame, digest)
		return nil
	}
	if err := transcode.HashSource(ctx, transcode.FromReader("live.mp4", body), transcode.Input{}, show); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 0 e2fc714c4727ee9395f324cd2e7f331f
	// 1 1f7690ebdd9b4caf8fab49ca1757bf27
}

// Compare two objects in a store, neither of which is copied.
func ExampleCompareSources() {
	original := strings.NewReader("abcdefgh")
	replica := strings.NewReader("abcdeFgh")

	input := transcode.Input{Headerless: media.NewPicture(pixfmt.MustParse("gray"), 2, 2)}
	a := transcode.FromReaderAt("original.raw", original, original.Size())
	b := transcode.FromReaderAt("replica.raw", replica, replica.Size())
	_, err := transcode.CompareSources(context.Background(), a, b, input)
	fmt.Println(err)
	// Output: frame 1, component M, x 1, y 0: 102 against 70
}
