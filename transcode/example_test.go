package transcode_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"time"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// With Input.Codecs set to bindings.Codecs{}, the same call reads and writes all that FFmpeg does.
func ExampleConvert() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	done, err := transcode.Convert(ctx, transcode.StandardStream, transcode.StandardStream, transcode.Options{
		Input: transcode.Input{
			Stdin:      bytes.NewReader(make([]byte, 2*96*8*4)),
			Headerless: media.NewPicture(pixfmt.MustParse("yuv422p10le"), 96, 8),
			Warn:       func(w media.Warning) { fmt.Println("warning:", w.Message) },
		},
		Stdout: io.Discard, Format: "mp4", Layout: new(pixfmt.MustParse("v210")), Strict: true,
		Progress: func(p transcode.Progress) { fmt.Println("frame", p.Frames) },
	})
	fmt.Println(done.Frames, "frames,", err)
	// Output:
	// frame 1
	// frame 2
	// 2 frames, <nil>
}
