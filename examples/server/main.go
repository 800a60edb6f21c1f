// Command server records live frames as fragmented uncv, and serves any of them as PNG.
//
//	go run ./examples/server -layout rgb3 -width 640 -height 360 live.mp4
//	ffmpeg -re -f lavfi -i testsrc2=size=640x360 -pix_fmt rgb24 -f rawvideo http://localhost:8080/frames
//	curl -o frame.png http://localhost:8080/frames/25
package main

import (
	"errors"
	"flag"
	"image/png"
	"io"
	"log"
	"net/http"
	"strconv"
	"time"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

func main() {
	address := flag.String("listen", "localhost:8080", "the address to listen on")
	layout := flag.String("layout", "rgb3", "the layout of the frames that arrive")
	width := flag.Int("width", 640, "their width")
	height := flag.Int("height", 360, "their height")
	rate := flag.Uint("rate", 25, "frames a second")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("give the path of the new recording")
	}
	l, err := pixfmt.Parse(*layout)
	if err != nil {
		log.Fatal(err)
	}
	r, err := newRecording(flag.Arg(0), media.NewPicture(l, *width, *height), uint32(*rate))
	if err != nil {
		log.Fatal(err)
	}
	server := &http.Server{Addr: *address, Handler: routes(r), ReadHeaderTimeout: 10 * time.Second}
	log.Fatal(server.ListenAndServe())
}

func routes(r *recording) http.Handler {
	routes := http.NewServeMux()
	routes.HandleFunc("POST /frames", func(w http.ResponseWriter, request *http.Request) {
		err := r.record(request.Body)
		switch {
		case errors.Is(err, io.ErrUnexpectedEOF):
			http.Error(w, "the body ends inside a frame", http.StatusBadRequest)
		case err != nil:
			http.Error(w, err.Error(), http.StatusInternalServerError)
		}
	})
	routes.HandleFunc("GET /frames/{n}", func(w http.ResponseWriter, request *http.Request) {
		n, err := strconv.ParseInt(request.PathValue("n"), 10, 64)
		if err != nil {
			http.NotFound(w, request)
			return
		}
		img, err := r.image(n)
		switch {
		case errors.Is(err, demux.ErrOutOfRange):
			http.NotFound(w, request)
		case err != nil:
			http.Error(w, err.Error(), http.StatusInternalServerError)
		default:
			w.Header().Set("Content-Type", "image/png")
			_ = png.Encode(w, img) // the client has gone
		}
	})
	return routes
}
