package sink

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/plan"
	"github.com/uncv-go/uncv/internal/source"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// codedFormat is whatever the codecs can write.
type codedFormat struct {
	options *Options
	// request lacks only the streams and the place.
	request codec.EncodeRequest
	offer   codec.Offer
}

func chooseCoded(_ string, o *Options) (Format, error) { return newCodedFormat(o) }

func newCodedFormat(o *Options) (f codedFormat, err error) {
	if o.Codecs == nil {
		return f, fmt.Errorf(
			"only uncompressed .mp4, .heif, .mov, .yuv, .tif, .dpx and .npy can be written; anything else is %w",
			fault.ErrNeedsCodecs)
	}
	f.options = o
	f.request = codec.EncodeRequest{
		Path:          o.Path,
		Format:        o.Format,
		Numbered:      o.isNumbered(),
		Codec:         o.Codec,
		CodecOptions:  o.CodecOptions,
		AudioCodec:    o.AudioCodec,
		FormatOptions: o.FormatOptions,
		Threads:       o.Threads,
		Warn:          o.Warn,
	}
	if o.toStream() && o.formatName() == "" {
		f.request.Format = "nut"
	}
	if f.offer, err = o.Codecs.Offer(f.request); err != nil {
		return f, err
	}
	if err := f.narrowOffer(); err != nil {
		return f, err
	}
	// To any other format, a percent sign is just part of the name.
	f.request.Numbered = f.request.Numbered && f.offer.Still
	return f, nil
}

// stampedFormats give each frame a time of its own, so they need not know whether all keep to a rate.
var stampedFormats = []string{"matroska", "mkv", "webm", "nut", "mp4", "m4v", "mov", "mpegts", "ts", "m2ts", "flv"}

// anyClockEncoders make the same pictures whatever their times are counted in. Others, such as
// mpeg4, mjpeg and vc2, take one tick for one frame when they share out their bits.
var anyClockEncoders = []string{
	codec.Copy, "rawvideo", "v210", "ffv1", "huffyuv", "ffvhuff", "utvideo", "png", "jpeg2000",
	"prores", "prores_aw", "prores_ks", "dnxhd", "mpeg1video", "mpeg2video",
	"libx264", "libx264rgb", "libx265", "libvpx", "libvpx-vp9", "libaom-av1",
}

// takesAnyTimes reports whether the output can start before it is known that all frames keep to a rate.
func (f codedFormat) takesAnyTimes() bool {
	isStamped := slices.Contains(stampedFormats, cmp.Or(f.options.formatName(), f.request.Format))
	return f.offer.Still || isStamped && slices.Contains(anyClockEncoders, f.offer.Codec)
}

func (f codedFormat) Traits() Traits {
	t := Traits{Picture: source.ComposedWithAlpha, Sound: source.SoundCoded, LossesShowLate: true, takesCodecs: true}
	t.Untimed = f.offer.Untimed
	t.onePass = source.OnePass{IsAllowed: f.takesAnyTimes(), NeedsRate: true, NeedsTimecodes: true}
	t.CutsSoundAsPCM = f.offer.HoldsPCM && !f.offer.HoldsEdits
	// Only PCM can be given silence first, and only PCM can go to an encoder.
	if t.Untimed || f.request.AudioCodec != "" {
		t.Sound = source.SoundDecoded
	}
	return t
}

func (f codedFormat) New(job Job) Sink {
	hasRGB := slices.ContainsFunc(f.offer.PixelFormats, func(p pixfmt.PixelFormat) bool {
		return p.Layout.Has(pixfmt.Red)
	})
	s := f.newSink(job, plan.Target{ToBeSeen: true, OnlyYCbCr: !hasRGB, OnlyValues: true})
	s.fit = s.fitPixelFormat
	return s
}

func (f codedFormat) newSink(job Job, target plan.Target) *codedSink {
	return &codedSink{
		planner: newPlanner(job, f.options, target),
		request: f.request,
		offer:   f.offer,
		formats: map[*source.Stream]pixfmt.PixelFormat{},
		written: map[*source.Stream]int64{},
		indices: map[*source.Stream]int{},
	}
}

// codedSink writes through an encoder.
type codedSink struct {
	planner
	request codec.EncodeRequest
	offer   codec.Offer
	encoder codec.Encoder
	// formats are the pixel formats of the pictures, and indices the encoder's numbers for the streams.
	formats map[*source.Stream]pixfmt.PixelFormat
	indices map[*source.Stream]int

	first *framePlan
	// timecode is the one that the encoder gets, or nil.
	timecode *source.Timecode
	hasFrame bool
	// written counts the samples of each stream.
	written map[*source.Stream]int64
}

// Claim is hopeful: no table could know what every codec and container keeps,
// in every version of FFmpeg. Start and review take back what is not kept.
func (s *codedSink) Claim() (whyNot string, err error) {
	s.claimMainPicture()
	if s.offer.Still {
		s.claimPremultiplication()
		return "an image has no place for it", nil
	}
	s.Account.KeepAll(account.Tag, account.Setting, account.Timecode)
	if s.timecode, err = claimFirstTimecode(s.Job); err != nil {
		return "", err
	}
	for _, stream := range s.Timeline.Streams {
		key := account.TrackKey(stream.ID)
		if stream.IsVideo() && !stream.IsMain && s.offer.SingleVideo {
			s.Account.Drop("the output has room for one picture", key)
		}
		s.Account.Keep(key)
	}
	return "the output has no place for them", nil
}

func (s *codedSink) Start(ctx context.Context, to Place) (err error) {
	// The timecode goes as a tag.
	s.Timeline.Keep(func(stream *source.Stream) bool { return !stream.IsTimecode() })
	request, err := s.describeOutput(to)
	if err != nil {
		return err
	}
	if s.first, err = s.planFirst(); err != nil {
		return err
	}
	if to.Stream != nil {
		s.reviewStream()
	}
	if err := s.Account.Refusal(); err != nil {
		return err
	}
	if s.encoder, err = s.options.Codecs.Encode(ctx, request); err != nil {
		return fault.WithPath(s.options.Path, err)
	}
	s.Timeline.Keep(s.isCarried)
	return nil
}

func (s *codedSink) isCarried(stream *source.Stream) bool {
	carried := s.encoder.Carries(s.indices[stream])
	if !carried {
		// The encoder has warned of it.
		s.Account.Record(account.TrackKey(stream.ID), account.Dropped)
	}
	return carried
}

func (s *codedSink) describeOutput(to Place) (codec.EncodeRequest, error) {
	request := s.request
	request.Path = cmp.Or(to.Path, s.options.Path)
	request.Writer = to.Stream
	if to.File != nil {
		request.Writer = io.NewOffsetWriter(to.File, 0)
	}
	// A stream is the same whether or not it is held back in a file.
	if !s.options.toStream() {
		request.WriterAt = to.File
	}
	request.Warn = s.warn
	request.Movie = s.source.Movie
	if s.timecode != nil {
		tagged := *s.timecode
		if s.offer.HoldsEdits {
			// The muxer makes a track of it, which starts at time zero.
			tagged = s.Timeline.BeforeFirstFrame(tagged)
		}
		request.Movie.Tags = append(slices.Clone(request.Movie.Tags),
			media.Tag{Key: codec.TimecodeTag, Value: tagged.String()},
			media.Tag{Key: codec.ReelTag, Value: s.timecode.Format.Reel})
	}
	for i, stream := range s.Timeline.Streams {
		described, err := s.describeStream(stream)
		if err != nil {
			return request, err
		}
		s.indices[stream] = i
		request.Streams = append(request.Streams, described)
	}
	return request, nil
}

func (s *codedSink) describeStream(stream *source.Stream) (described codec.Stream, err error) {
	described = stream.Stream
	described.Start = s.Timeline.StartOf(stream)
	if !stream.IsPicture() {
		return described, nil
	}
	if !stream.IsCodedVideo() {
		if described.PixelFormat, err = s.choosePixelFormat(stream); err != nil {
			return described, err
		}
	}
	s.formats[stream] = described.PixelFormat
	if described.Descriptions, err = s.planAll(stream); err != nil {
		return described, err
	}
	if _, onlyTurns := stream.Transform.Orientation(); !onlyTurns {
		key := source.SettingKey(stream.ID, source.SettingMatrix)
		s.Account.Lose(key, account.Changed, "the scaling or slant in the matrix of %v is dropped", stream)
	}
	return described, nil
}

func (s *codedSink) Write(sample *source.Sample) (int64, error) {
	index := s.indices[sample.Stream]
	s.written[sample.Stream]++
	if !sample.Stream.IsPicture() {
		return 0, s.encoder.WritePacket(index, sample.Packet)
	}
	if s.hasFrame && s.offer.Still && !s.request.Numbered {
		s.Account.Lose(account.TrackKey(sample.Stream.ID), account.Changed,
			"only the first frame is written; a name such as f%%04d.png takes them all")
		return 0, ErrFull
	}
	s.hasFrame = true
	made, err := s.planFor(sample.Stream, sample.Description)
	if err != nil {
		return 0, err
	}
	out := sample.Sample
	out.Description = made.description
	out.Size = made.Size
	// A failure to read the frame is the input's, though it comes back through the encoder.
	var readErr error
	err = s.encoder.WriteFrame(index, out, func(to io.WriterAt) error {
		readErr = s.Pool.Write(made.Plan, &sample.Frame, plan.Destination{To: to, Size: made.Size})
		return readErr
	})
	return made.Size, cmp.Or(readErr, fault.WithPath(s.options.Path, err))
}

func (s *codedSink) Finish() error { return s.encoder.Finish() }

func (s *codedSink) Close() {
	if s.encoder != nil {
		_ = s.encoder.Close() // Finish has reported, or the job has failed
	}
}
