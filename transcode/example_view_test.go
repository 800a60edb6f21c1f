package transcode_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"time"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
	"github.com/uncv-go/uncv/transcode"
)

// A player that is given this handler's URL can show the file and seek in it. For a path, use OpenView.
func ExampleView() {
	master := someMaster()
	view, err := transcode.NewView(context.Background(), "master.mp4", master, master.Size(), transcode.ViewOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = view.Close() }() // nothing was written
	handler := func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", view.ContentType())
		http.ServeContent(w, r, "", time.Time{}, io.NewSectionReader(view, 0, view.Size()))
	}

	request := httptest.NewRequestWithContext(context.Background(), http.MethodGet, "/master.mkv", nil)
	request.Header.Set("Range", "bytes=0-3")
	answer := httptest.NewRecorder()
	handler(answer, request)
	fmt.Printf("%d %s %X\n", answer.Code, answer.Header().Get("Content-Type"), answer.Body.Bytes())
	for _, entry := range view.Report().Account {
		fmt.Println(entry.Words, "is", entry.Fate)
	}
	// Output:
	// 206 video/x-matroska 1A45DFA3
	// video track 1 (uncv) is kept
}

func someMaster() *bytes.Reader {
	var file bytes.Buffer
	frames := transcode.Input{
		Stdin:      bytes.NewReader(make([]byte, 2*256*8)),
		Headerless: media.NewPicture(pixfmt.MustParse("v210"), 96, 8),
	}
	options := transcode.Options{Input: frames, Stdout: &file, Format: "mp4"}
	_, err := transcode.Convert(context.Background(), transcode.StandardStream, transcode.StandardStream, options)
	if err != nil {
		log.Fatal(err)
	}
	return bytes.NewReader(file.Bytes())
}
