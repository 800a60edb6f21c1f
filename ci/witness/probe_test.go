//go:build cgo

package witness

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"
	"path/filepath"
	"strings"
)

// probe is what ffprobe says of a file.
type probe struct {
	Format   struct{ Tags tags }
	Streams  []probedStream
	Programs []struct{ Tags tags }
	Frames   []probedFrame
	Chapters []struct {
		Start float64 `json:"start_time,string"`
		Tags  tags
	}
}

type tags map[string]string

// get ignores case, which containers treat differently.
func (t tags) get(key string) string {
	for k, value := range t {
		if strings.EqualFold(k, key) {
			return value
		}
	}
	return ""
}

// probedLabels are stated both of a stream and of its frames.
type probedLabels struct {
	Width, Height  int
	PixelFormat    string `json:"pix_fmt"`
	Aspect         string `json:"sample_aspect_ratio"`
	Range          string `json:"color_range"`
	Primaries      string `json:"color_primaries"`
	Transfer       string `json:"color_transfer"`
	Matrix         string `json:"color_space"`
	ChromaLocation string `json:"chroma_location"`
}

type probedStream struct {
	probedLabels
	Index      int
	Type       string `json:"codec_type"`
	Codec      string `json:"codec_name"`
	CodecTag   string `json:"codec_tag_string"`
	TimeBase   string `json:"time_base"`
	Rate       string `json:"avg_frame_rate"`
	Samples    string `json:"nb_frames"`
	FieldOrder string `json:"field_order"`
	SampleRate int    `json:"sample_rate,string"`
	Channels   int
	Layout     string `json:"channel_layout"`
	Tags       tags
	SideData   []struct {
		Rotation int
		// FFmpeg knows of a container's crop from version 7.1.
		Left   int `json:"crop_left"`
		Right  int `json:"crop_right"`
		Top    int `json:"crop_top"`
		Bottom int `json:"crop_bottom"`
	} `json:"side_data_list"`
}

type probedFrame struct {
	probedLabels
	Type       string `json:"media_type"`
	Stream     int    `json:"stream_index"`
	Time       *int64 `json:"best_effort_timestamp"`
	Samples    int    `json:"nb_samples"`
	Interlaced int    `json:"interlaced_frame"`
	TopFirst   int    `json:"top_field_first"`
}

func containerOf(name string) string { return strings.TrimPrefix(filepath.Ext(name), ".") }

// inputOptions have FFmpeg give all that is stored, because it is a poor witness of edit lists. After the first
// edit it cuts sound only by whole packets, and it moves a picture that is trimmed in mid-frame to zero.
func inputOptions(name string) string {
	if isOneOf(containerOf(name), "mov mp4") {
		return "-threads 1 -ignore_editlist 1"
	}
	return "-threads 1"
}

func runProbe(f *folder, name string) (*probe, error) {
	const show = "-show_format -show_streams -show_frames -show_chapters -show_programs"
	out, err := f.run("ffprobe", fmt.Sprintf("-v error -of json=c=1 %s %s %s", show, inputOptions(name), name))
	if err != nil {
		return nil, err
	}
	p := &probe{}
	return p, json.Unmarshal(out, p)
}

func (p *probe) streams(kind string) []probedStream {
	var streams []probedStream
	for _, s := range p.Streams {
		if s.Type == kind {
			streams = append(streams, s)
		}
	}
	return streams
}

// tag looks in the file's tags, then in each stream's and each programme's.
func (p *probe) tag(key string) string {
	value := p.Format.Tags.get(key)
	for _, s := range p.Streams {
		value = cmp.Or(value, s.Tags.get(key))
	}
	for _, program := range p.Programs {
		value = cmp.Or(value, program.Tags.get(key))
	}
	return value
}

func (p *probe) framesOf(s probedStream) []probedFrame {
	var frames []probedFrame
	for _, frame := range p.Frames {
		// A subtitle has no stream index.
		if frame.Type == s.Type && frame.Stream == s.Index {
			frames = append(frames, frame)
		}
	}
	return frames
}

// fraction reads "1/25". What is not a number is zero.
func fraction(text string) float64 {
	r, ok := new(big.Rat).SetString(text)
	if !ok {
		return 0
	}
	value, _ := r.Float64()
	return value
}

// timeOr returns a frame's time in seconds. A frame without one follows the frame before.
func (f probedFrame) timeOr(following, tick float64) float64 {
	if f.Time == nil {
		return following
	}
	return float64(*f.Time) * tick
}
