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
	input := transcode.Input{Codecs: codecs, Stdin: bytes.NewReader(make([]byte, 3*128*2)), Headerless: media.NewPicture(pixfmt.MustParse("v210"), 48, 2)}
	if _, err := transcode.Convert(context.Background(), transcode.StandardStream, "master.mp4", transcode.Options{Input: input}); err != nil {
		log.Fatal(err)
	}
	done, err := transcode.Convert(context.Background(), "master.mp4", output, transcode.Options{Input: transcode.Input{Codecs: codecs}, Verify: true})
	if err != nil || done.Frames != 3 {
		log.Fatalf("%d frames: %v", done.Frames, err)
	}
	fmt.Println("A program in another module made and verified", output)
}
