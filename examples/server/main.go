// Command server records live picture and sound as segments of fragmented uncv, and serves any frame as PNG.
//
//	go run ./examples/server -layout rgb3 -width 640 -height 360 -segment 1m live.mp4
//	ffmpeg -re -f lavfi -i testsrc2=size=640x360 -re -f lavfi -i sine \
//	    -map 0 -pix_fmt rgb24 -f rawvideo 'http://localhost:8080/frames?at=0s' \
//	    -map 1 -ar 48000 -ac 2 -f s16le 'http://localhost:8080/sound?at=0s'
//	curl -o frame.png http://localhost:8080/frames/25
//
// A body starts at the time that "at" gives, or else when it arrives. The
// segments are live.mp4, live-1.mp4 and so on. An interrupt finishes the last.
package main

import (
	"errors"
	"flag"
	"image/png"
	"io"
	"log"
	"net/http"
	"os"
	"os/signal"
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
	soundRate := flag.Uint("sound-rate", 48000, "the rate of the 16-bit little-endian sound that arrives")
	channels := flag.Int("channels", 2, "its channels, or 0 for no sound")
	segment := flag.Duration("segment", time.Minute, "the length of each file, or 0 for one file")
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
	r.segmentLength = *segment
	if *channels > 0 {
		sound := &media.Sound{Rate: float64(*soundRate), Channels: *channels, Bits: 16, LittleEndian: true}
		if err := r.addSound(sound); err != nil {
			log.Fatal(err)
		}
	}
	server := &http.Server{Addr: *address, Handler: routes(r), ReadHeaderTimeout: 10 * time.Second}
	go func() { log.Fatal(server.ListenAndServe()) }()
	interrupted := make(chan os.Signal, 1)
	signal.Notify(interrupted, os.Interrupt)
	<-interrupted
	if err := r.close(); err != nil {
		log.Fatal(err)
	}
}

// receive returns the handler that records a request's body on a track.
func receive(r *recording, to *input) http.HandlerFunc {
	return func(w http.ResponseWriter, request *http.Request) {
		start := r.now(to)
		if at := request.URL.Query().Get("at"); at != "" {
			given, err := time.ParseDuration(at)
			if err != nil {
				http.Error(w, err.Error(), http.StatusBadRequest)
				return
			}
			start = to.ticks(given)
		}
		err := r.record(to, start, request.Body)
		switch {
		case errors.Is(err, io.ErrUnexpectedEOF):
			http.Error(w, "the body ends inside a frame", http.StatusBadRequest)
		case errors.Is(err, media.ErrMalformed):
			http.Error(w, err.Error(), http.StatusBadRequest)
		case err != nil:
			http.Error(w, err.Error(), http.StatusInternalServerError)
		}
	}
}

func routes(r *recording) http.Handler {
	routes := http.NewServeMux()
	routes.Handle("POST /frames", receive(r, r.picture))
	if r.sound != nil {
		routes.Handle("POST /sound", receive(r, r.sound))
	}
	routes.HandleFunc("GET /frames/{n}", func(w http.ResponseWriter, request *http.Request) {
		n, err := strconv.ParseInt(request.PathValue("n"), 10, 64)
		if err != nil {
			http.NotFound(w, request)
			return
		}
		img, err := r.viewer.image(n)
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
