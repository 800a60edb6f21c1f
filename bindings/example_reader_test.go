//go:build cgo

package bindings_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

// shortRecording returns two fragments, each with a frame of RGB and 40 ms of stereo.
func shortRecording() *bytes.Reader {
	var stored bytes.Buffer
	out := mux.NewFragmentWriter(&stored, mux.Options{})
	picture, err := out.AddVideoTrack(media.NewPicture(pixfmt.MustParse("rgb24"), 16, 8), 25)
	check(err)
	stereo := &media.Description{Sound: &media.Sound{Rate: 48000, Channels: 2, Bits: 16}}
	sound, err := out.AddTrack(media.Track{
		Handler: media.HandlerSound, Timescale: 48000, Descriptions: []*media.Description{stereo},
	})
	check(err)
	for range 2 {
		check(picture.WriteFrame(make([]byte, 16*8*3), 1))
		pcm := media.DataOf(make([]byte, 1920*4))
		check(sound.WritePacket(media.Packet{Sample: media.Sample{Duration: 1, Size: 4}, Count: 1920, Data: pcm}))
		check(out.Flush())
	}
	check(out.Close())
	return bytes.NewReader(stored.Bytes())
}

// Frames come in the pixel format that an encoder wants, whatever is stored.
func ExampleNewFrameReaderAs() {
	recording := shortRecording()
	file, err := demux.NewReader(recording, recording.Size(), demux.Options{})
	check(err)
	video, err := file.Video()
	check(err)
	reader, err := bindings.NewFrameReaderAs(video, "nv12", nil)
	check(err)
	defer reader.Close()

	frame := astiav.AllocFrame()
	defer frame.Free()
	check(reader.ReadFrame(frame))
	fmt.Println(frame.PixelFormat(), frame.Width(), frame.Height())
	// Output: nv12 16 8
}

// Picture and sound come in one loop, ready for H.264 and AAC encoders.
func ExampleNewMovieReader() {
	recording := shortRecording()
	file, err := demux.NewReader(recording, recording.Size(), demux.Options{})
	check(err)
	options := bindings.MovieReaderOptions{PixelFormat: "yuv420p", SampleFormat: "fltp"}
	reader, err := bindings.NewMovieReader(file, options)
	check(err)
	defer reader.Close()
	check(reader.Tracks[1].SetFrameSize(1024)) // the encoder's FrameSize

	frame := astiav.AllocFrame()
	defer frame.Free()
	for {
		track, err := reader.ReadFrame(frame)
		if errors.Is(err, io.EOF) {
			break
		}
		check(err)
		fmt.Println(track.MediaType, frame.Pts(), track.TimeBase())
	}
	// Output:
	// video 0 1/25
	// audio 0 1/48000
	// audio 1024 1/48000
	// video 1 1/25
	// audio 2048 1/48000
	// audio 3072 1/48000
}

// Any io.Reader of fragments will do, such as the body of a request.
func ExampleNewMovieStreamReader() {
	stream, err := demux.NewStreamReader(shortRecording(), demux.Options{})
	check(err)
	reader, err := bindings.NewMovieStreamReader(stream, bindings.MovieReaderOptions{PixelFormat: "yuv420p"})
	check(err)
	defer reader.Close()

	frame := astiav.AllocFrame()
	defer frame.Free()
	var pictures, samples int
	for {
		track, err := reader.ReadFrame(frame)
		if errors.Is(err, io.EOF) {
			break
		}
		check(err)
		if track.MediaType == astiav.MediaTypeVideo {
			pictures++
		}
		samples += frame.NbSamples()
	}
	fmt.Println(pictures, "pictures,", samples, "samples")
	// Output: 2 pictures, 3840 samples
}
