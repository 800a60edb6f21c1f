package transcode

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"image"

	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/entry"
	"github.com/uncv-go/uncv/media"
)

// Recover is [Convert] for a file that is cut off: it saves every whole frame.
//
// A capture that died before its index was written needs [Input.Headerless] and
// [Input.Rate], or as like the path of a good file from the same recorder. If
// sound lies between its frames they cannot be told apart, and Recover says so.
func Recover(ctx context.Context, broken, output, like string, options Options) (Progress, error) {
	described := options.Headerless
	options.Headerless = nil
	j := newJob(ctx, broken, output, options)
	j.open = func(s *session, how reading) (*source, error) {
		how.salvage = true
		src, err := s.open(broken, how)
		if !errors.Is(err, demux.ErrNoIndex) && (!errors.Is(err, demux.ErrNoPicture) || described == nil && like == "") {
			return src, err
		}
		src = &source{name: broken}
		if err := s.addUnindexed(src, described, like, options.Start+options.Frames); err != nil {
			src.close()
			return nil, inFile(broken, err)
		}
		return src, nil
	}
	return j.run()
}

var errInterleaved = fmt.Errorf("%w: the frames cannot be recovered without an index", media.ErrUnsupported)

// addUnindexed reads mdat as frames. wanted, unless zero, is how many of them matter.
func (s *session) addUnindexed(src *source, p *media.Picture, like string, wanted int64) error {
	if _, err := s.openContent(src, reading{seekable: true}); err != nil {
		return err
	}
	data, complete, err := findMediaData(src.data)
	if err != nil {
		return err
	}
	described := *s
	model := recorder{picture: p, lead: -1}
	switch {
	case like != "":
		if model, err = s.readRecorder(like); err != nil {
			return err
		}
		described.Rate = cmp.Or(s.Rate, model.rate)
	case p == nil:
		return fmt.Errorf("%w, so give the frames' layout, size and rate, or a good file of the same recorder", demux.ErrNoIndex)
	case s.Rate.Num == 0:
		s.note("no frame rate is given, so 25 is assumed")
	}
	probe, err := newProbe(model.picture, data)
	if err != nil {
		return err
	}
	if model.size = cmp.Or(model.size, probe.plan.Size()); model.size != probe.plan.Size() {
		return fmt.Errorf("%w: the recorder leaves bytes after each frame", errInterleaved)
	}
	switch {
	case model.lead < 0:
		model.lead, err = probe.findFrames(complete, wanted)
	case !model.startsOddly:
		// The same recorder may have had sound this time.
		err = probe.checkStarts(model.lead, wanted)
	}
	if err != nil {
		return err
	}
	frames := (data.Size - model.lead) / model.size
	if frames < 1 {
		return fmt.Errorf("%w: not one frame is whole", media.ErrTruncated)
	}
	if rest := data.Size - model.lead - frames*model.size; rest > 0 {
		s.loss("the last %d bytes are not a whole frame and are left out", rest)
	}
	src.data, described.Headerless = data.Slice(model.lead, frames*model.size), new(*model.picture)
	described.Headerless.Padding = image.Point{}
	if err := described.addHeaderless(src, nil); err != nil {
		return err
	}
	src.main.Descriptions[0].Picture = model.picture
	if model.signedChroma {
		src.data = entry.UnsignedChroma(src.data)
	}
	return nil
}

// findMediaData returns the payload of the first mdat, and whether that ends where its header says.
func findMediaData(file media.Data) (data media.Data, complete bool, err error) {
	root := box.Root(file, 0, &box.Report{})
	for offset := int64(0); ; {
		n, ok := root.ChildAt(offset)
		switch start := n.Payload.Offset - file.Offset; {
		case n.Type == "mdat" && (!ok || n.Payload.Size == 0 || n.End() >= file.Size):
			// Recorders leave the size zero, empty or too large until they finish.
			return file.Slice(start, max(file.Size-start, 0)), false, nil
		case n.Type == "mdat":
			return n.Payload, true, nil
		case !ok || n.End() >= file.Size:
			return media.Data{}, false, cmp.Or(root.Err(), fmt.Errorf("%w: the file has no media data", media.ErrTruncated))
		}
		offset = n.End()
	}
}

// recorder is how a recorder lays its frames out.
type recorder struct {
	picture      *media.Picture
	rate         media.Rational
	signedChroma bool
	// lead is the bytes of mdat before the first frame, or -1 if unknown. size is a frame's.
	lead, size int64
	// startsOddly means that its first rows look like no picture, as the data lines of a tape do.
	startsOddly bool
}

func (s *session) readRecorder(path string) (recorder, error) {
	src, err := s.quiet().open(path, reading{})
	if err != nil {
		return recorder{}, err
	}
	defer src.close()
	track := src.main.track
	if track == nil || src.main.decoded {
		return recorder{}, inFile(path, fmt.Errorf("%w: it has no uncompressed video track", media.ErrUnsupported))
	}
	r := recorder{picture: src.main.Picture(), rate: src.main.Rate, size: track.Size() / track.Len(), signedChroma: track.Coding() == "yuv2"}
	for _, other := range src.streams {
		if other != src.main && (other.Handler != media.HandlerTimecode || other.Frames > 1) {
			return recorder{}, fmt.Errorf("%w: this recorder puts %s between them", errInterleaved, describeStream(other))
		}
	}
	data, _, err := findMediaData(src.data)
	first, last := track.Offset(0), track.Offset(track.Len()-1)
	if r.lead = first - data.Offset; err == nil && (r.lead < 0 || last-first != (track.Len()-1)*r.size) {
		err = fmt.Errorf("%w: this recorder leaves gaps between them", errInterleaved)
	}
	if err != nil {
		return r, err
	}
	probe, err := newProbe(r.picture, data)
	if err == nil {
		r.startsOddly, err = probe.startsOddly(r.lead)
	}
	return r, err
}
