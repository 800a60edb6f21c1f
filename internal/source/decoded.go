package source

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/mpegts"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

// decodedFormat is whatever the codecs can read.
type decodedFormat struct{}

func (decodedFormat) open(ctx context.Context, o *opening) error {
	request := o.decodeRequest(nil)
	var metadata []raster.Metadata
	request.Metadata = func(item media.Item, data []byte) {
		metadata = append(metadata, raster.Metadata{Type: item.Type, ContentType: item.ContentType, Data: data})
	}
	r, err := o.addDecoder(ctx, request)
	if err != nil && o.Input.CanSeek() && o.Input.hasHeaderlessName() {
		return fault.WrongOptions("a headerless file needs its layout and size")
	}
	if err != nil {
		return err
	}
	if o.options.Item != 0 {
		return fmt.Errorf("there is no item %d", o.options.Item)
	}
	o.Movie = r.movie
	o.FileTags = r.decoder.Movie().Tags
	o.addMetadata(metadata)
	return nil
}

// decodedReader gives the samples of all the streams of one decoder.
type decodedReader struct {
	decoder codec.Decoder
	streams []*Stream
	// movie is the decoder's, without the tags of the timecode.
	movie  media.Movie
	labels map[*Stream]*containerLabels
	// salvage makes damage the end of the file, not an error.
	salvage bool
	account *account.Account
	// watcher is set for a transport stream with VVC. toldOf are the streams whose changes have been reported.
	watcher *mpegts.Watcher
	toldOf  []*Stream
	// arrival is set for fragments on a pipe.
	arrival *arrival
}

// addDecoder has the codecs read the input.
func (o *opening) addDecoder(ctx context.Context, request codec.DecodeRequest) (*decodedReader, error) {
	if o.options.Codecs == nil {
		return nil, fmt.Errorf(
			"it is not an uncompressed MP4, HEIF or QuickTime file, and anything else is %w", fault.ErrNeedsCodecs)
	}
	vvc := o.Input.findVVC()
	var watcher *mpegts.Watcher
	if len(vvc) > 0 {
		request.Reader, watcher = o.Input.watchDescriptors()
	} else if o.Input.pipe != nil {
		// Looking ahead has taken the start out of the reader that the request has.
		request.Reader = o.Input.reader()
	}
	decoder, err := o.options.Codecs.Decode(ctx, request)
	if errors.Is(err, media.ErrUnsupported) && len(vvc) > 0 && !request.KeepCodedVideo {
		return nil, fmt.Errorf("%w: the video is VVC, which needs FFmpeg 7 or later", media.ErrUnsupported)
	}
	if err != nil {
		return nil, err
	}
	o.closers = append(o.closers, decoder)
	o.ByCodecs = true

	r := &decodedReader{
		decoder: decoder,
		movie:   decoder.Movie(),
		labels:  map[*Stream]*containerLabels{},
		salvage: o.options.Salvage,
		account: o.account,
		watcher: watcher,
	}
	for _, described := range decoder.Streams() {
		stream := &Stream{Stream: described, Times: ShownTimes, Padding: AddedPadding, Transient: true}
		stream.ForeignLayout = true
		stream.Timeless = described.Frames == 1 || o.Input.numbered
		r.streams = append(r.streams, stream)
		for _, v := range vvc {
			if media.TrackID(v.PID) == stream.ID {
				r.label(stream, containerLabels{statesColour: true, colour: v.Descriptor.Colour()})
			}
		}
	}
	o.add(r, r.streams...)
	o.numberTracks()
	return r, o.chooseDecodedMain(r)
}

func (o *opening) decodeRequest(skip []media.TrackID) codec.DecodeRequest {
	return codec.DecodeRequest{
		Name:           o.Name,
		Reader:         o.Input.reader(),
		Skip:           skip,
		PictureOnly:    o.request.Extent == MainPictureOnly,
		FirstFrameOnly: o.request.Extent == HeadersOnly,
		SkipSound:      o.request.Sound == NoSound,
		KeepCodedSound: o.request.Sound == SoundCoded,
		KeepCodedVideo: o.request.Picture == StillCoded,
		Fields:         o.options.Fields,
		Rate:           o.options.Rate,
		AllowExternal:  o.options.AllowExternal,
		Limits:         o.options.Limits,
		Threads:        o.options.Threads,
		Warn:           o.account.Warn,
		Hold:           o.holdExtra,
	}
}

// IsTransportStream reports whether the input starts as an MPEG-2 transport stream does.
func (in *Input) IsTransportStream() bool {
	const sniffSize = 2048
	head, _ := in.Head(sniffSize) // whoever reads the input meets any error again
	return mpegts.Sniff(head)
}

// findVVC returns the VVC streams that the tables of a transport stream tell of.
func (in *Input) findVVC() []mpegts.Stream {
	if !in.IsTransportStream() {
		return nil
	}
	head, _ := in.Head(mpegts.HeadSize)
	return mpegts.FindVVC(head)
}

// numberTracks gives an ID to each stream that lacks one of its own.
func (s *Source) numberTracks() {
	var last media.TrackID
	for _, stream := range s.Streams {
		last = max(last, stream.ID)
	}
	taken := map[media.TrackID]bool{0: true}
	for _, stream := range s.Streams {
		if taken[stream.ID] {
			last++
			stream.ID = last
		}
		taken[stream.ID] = true
	}
}

// chooseDecodedMain makes a decoded picture the main one, if there is one.
func (o *opening) chooseDecodedMain(r *decodedReader) error {
	wanted := o.options.Track
	for _, stream := range r.streams {
		if stream.IsPicture() && (wanted == 0 || wanted == stream.ID) {
			o.Main = stream
			o.Timecode = takeTimecode(&r.movie, stream.Rate)
			return nil
		}
	}
	if wanted != 0 && o.Main == nil {
		return fmt.Errorf("there is no video track %d", wanted)
	}
	return nil
}

// takeTimecode moves the timecode out of a movie's tags. A text that is no timecode stays a tag.
func takeTimecode(m *media.Movie, rate media.Rational) *Timecode {
	values := map[string]string{}
	for _, tag := range m.Tags {
		values[tag.Key] = tag.Value
	}
	format, frame, err := media.ParseTimecode(values[codec.TimecodeTag], rate)
	if err != nil {
		return nil
	}
	format.Reel = values[codec.ReelTag]
	m.Tags = slices.DeleteFunc(slices.Clone(m.Tags), func(tag media.Tag) bool {
		return tag.Key == codec.TimecodeTag || tag.Key == codec.ReelTag
	})
	return &Timecode{Format: format, Frame: frame}
}

func (r *decodedReader) Read(s *Sample) error {
	index, p, err := r.decoder.Next()
	if r.arrival != nil && errors.Is(err, io.EOF) {
		err = r.arrival.finishDecoded()
	}
	// To a decoder, damage can look like a feature that it lacks.
	isUnreadable := errors.Is(err, media.ErrMalformed) || errors.Is(err, media.ErrUnsupported)
	if r.salvage && isUnreadable {
		r.account.Warn(media.Warning{Loss: true, Message: fmt.Sprintf("the rest is left out: %v", err)})
		return io.EOF
	}
	if err != nil {
		return err
	}
	stream := r.streams[index]
	r.labels[stream].fillIn(p.Description.Picture)
	r.tellOfChangedDescriptors(stream)
	return s.fill(stream, p)
}
