// Command outside is what ci/outside.sh builds in a module of its own. It writes in the present folder.
package main

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

func main() {
	ctx := context.Background()
	// A row of 48 pixels is 128 bytes of v210.
	const frames, frameSize = 3, 2 * 128
	headerless := transcode.Options{Input: transcode.Input{
		Codecs:     codecs,
		Stdin:      bytes.NewReader(make([]byte, frames*frameSize)),
		Headerless: media.NewPicture(pixfmt.MustParse("v210"), 48, 2),
	}}
	if _, err := transcode.Convert(ctx, transcode.StandardStream, "master.mp4", headerless); err != nil {
		log.Fatal(err)
	}
	verified := transcode.Options{Input: transcode.Input{Codecs: codecs}, Verify: true}
	done, err := transcode.Convert(ctx, "master.mp4", output, verified)
	if err != nil || done.Frames != frames {
		log.Fatalf("%d frames: %v", done.Frames, err)
	}
	fmt.Println("A program in another module made and verified", output)
}
