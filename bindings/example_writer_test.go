//go:build cgo

package bindings_test

import (
	"bytes"
	"fmt"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/mux"
)

// A decoder's sound is recorded at its timestamps. A FrameWriter on the same file would add the picture.
func ExampleSoundWriter() {
	frame := astiav.AllocFrame()
	defer frame.Free()
	frame.SetSampleFormat(astiav.SampleFormatFltp)
	frame.SetChannelLayout(astiav.ChannelLayoutStereo)
	frame.SetSampleRate(48000)
	frame.SetNbSamples(960)
	check(frame.AllocBuffer(0)) // a decoder would fill it

	var stored bytes.Buffer
	out := mux.NewFragmentWriter(&stored, mux.Options{})
	sound := bindings.NewSoundWriter(out, bindings.SoundWriterOptions{TimeBase: astiav.NewRational(1, 1000)})
	for _, milliseconds := range []int64{500, 520, 560} { // one frame was lost
		frame.SetPts(milliseconds)
		check(sound.WriteFrame(frame))
		check(out.Flush())
	}
	check(out.Close())

	in, err := demux.NewReader(bytes.NewReader(stored.Bytes()), int64(stored.Len()), demux.Options{})
	check(err)
	fmt.Println(in.Tracks[0].Len(), "samples from", in.Tracks[0].Start())
	// Output: 3840 samples from 24000
}
