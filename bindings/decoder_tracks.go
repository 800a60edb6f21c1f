//go:build cgo

package bindings

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/demux"
	"github.com/uncv-go/uncv/media"
)

var errSkipped = errors.New("it is not wanted")

// addTracks makes a track of each stream that is wanted. Only the main video must succeed.
func (d *decoder) addTracks() error {
	streams := d.format.Streams()
	main := slices.IndexFunc(streams, d.isWantedVideo)
	if main < 0 {
		main = slices.IndexFunc(streams, av.IsCover)
	}
	// A caller that skips tracks reads the video itself.
	if main < 0 && len(d.request.Skip) == 0 {
		return cmp.Or(d.checkLength(), demux.ErrNoPicture)
	}
	d.movie = readMovie(av.Tags(d.format.Metadata()))
	d.byIndex = map[int]inTrack{}
	for i, s := range streams {
		track, err := d.newTrack(s, i == main)
		switch {
		case err == nil:
			d.tracks = append(d.tracks, track)
			d.byIndex[i] = track
		case i == main:
			return err
		case errors.Is(err, errSkipped):
			av.Discard(s)
		default:
			d.leaveUnread(s, err)
		}
	}
	d.inventory.streamCount = len(streams)
	d.examineFile()
	return nil
}

func mediaTypeOf(s *astiav.Stream) astiav.MediaType { return s.CodecParameters().MediaType() }

func (d *decoder) isWantedVideo(s *astiav.Stream) bool {
	return mediaTypeOf(s) == astiav.MediaTypeVideo && !av.IsCover(s) && !d.skips(s)
}

func (d *decoder) skips(s *astiav.Stream) bool { return slices.Contains(d.request.Skip, d.idOf(s)) }

// idOf returns the container's own ID of a stream where it has such, and otherwise counts from 1.
func (d *decoder) idOf(s *astiav.Stream) media.TrackID {
	if d.demuxer == formatMOV || d.demuxer == formatMPEGTS {
		return media.TrackID(s.ID())
	}
	return media.TrackID(s.Index() + 1)
}

func (d *decoder) newTrack(s *astiav.Stream, isMain bool) (inTrack, error) {
	// Even a stream that is skipped may give the movie its timecode.
	header := d.header(s)
	isVideo := isMain || d.isWantedVideo(s)
	if !isVideo && !d.wantsBesideVideo(s) {
		return nil, errSkipped
	}
	if err := cmp.Or(d.checkEncryption(s), checkCoding(s)); err != nil {
		return nil, err
	}
	switch {
	case isVideo && d.request.KeepCodedVideo:
		return newCodedVideoIn(header)
	case isVideo:
		return newVideoIn(header)
	case mediaTypeOf(s) == astiav.MediaTypeAudio:
		return newSoundIn(header)
	default:
		return newTextIn(header)
	}
}

// wantsBesideVideo reports whether the caller would have a stream that is not one of the pictures.
func (d *decoder) wantsBesideVideo(s *astiav.Stream) bool {
	isSound := mediaTypeOf(s) == astiav.MediaTypeAudio
	isLeftOut := d.request.PictureOnly || d.skips(s) || isSound && d.request.SkipSound
	return !isLeftOut
}

func (d *decoder) header(s *astiav.Stream) *inHeader {
	h := &inHeader{decoder: d, stream: s, trackTimes: newTrackTimes()}
	h.info.ID = d.idOf(s)
	h.info.Coding = s.CodecParameters().CodecID().Name()
	h.private = readTrack(&h.info.Track, &d.movie, av.Tags(s.Metadata()))
	h.info.Disabled = d.isAlternative(s)
	return h
}

// isAlternative reports whether players choose another stream of its kind in place of one.
func (d *decoder) isAlternative(s *astiav.Stream) bool {
	kind := mediaTypeOf(s)
	// The first picture is the main one, and must stay in view.
	first := slices.IndexFunc(d.format.Streams(), func(other *astiav.Stream) bool {
		return mediaTypeOf(other) == astiav.MediaTypeVideo && !av.IsCover(other)
	})
	if s.Index() == first || av.IsDefault(s) {
		return false
	}
	return slices.ContainsFunc(d.format.Streams(), func(other *astiav.Stream) bool {
		return mediaTypeOf(other) == kind && av.IsDefault(other)
	})
}

// prime reads until every track knows what it holds and when it starts.
func (d *decoder) prime() error {
	d.readUntilReady()
	failure := d.describeTracks()
	if err := d.calls.cancelled(); err != nil {
		return err
	}
	// If reading failed, that is why there is no video.
	ended := cmp.Or(d.end, d.exhausted)
	if failure != nil && ended != nil && !errors.Is(ended, io.EOF) {
		return ended
	}
	d.placeTracks()
	d.moveTimecodeToFirstFrame()
	return failure
}

// readUntilReady feeds the tracks that have nothing to give yet. The others'
// packets wait in the backlog, where they take less room than decoded frames.
func (d *decoder) readUntilReady() {
	const (
		mostBacklog    = 256 << 20
		packetOverhead = 512
	)
	waits := func(t inTrack) bool { return !t.ready() && !t.header().sparse }
	for d.end == nil && slices.ContainsFunc(d.tracks, waits) && d.backlogSize < mostBacklog {
		track := d.read()
		switch {
		case track == nil && len(d.backlog) > 0:
			// Only the backlog is left, and it has nothing for the tracks that wait.
			d.flush(waits)
			return
		case track != nil && track.ready():
			d.backlog = append(d.backlog, d.packet.Clone())
			d.backlogSize += d.packet.Size() + packetOverhead
		default:
			d.put(track)
		}
	}
}

// describeTracks drops the tracks that cannot be described. It fails if the first video is one of them.
func (d *decoder) describeTracks() (failure error) {
	var kept []inTrack
	hasVideo := false
	for _, t := range d.tracks {
		h := t.header()
		err := d.calls.cancelled()
		if err == nil {
			err = t.describe()
		}
		switch {
		case d.calls.cancelled() != nil:
			// Its codec may still be at work, so only closing may free it.
			kept = append(kept, t)
			continue
		case err == nil:
			kept = append(kept, t)
			h.examineStart()
			hasVideo = hasVideo || h.info.IsVideo()
			continue
		case h.info.IsVideo() && !hasVideo:
			failure = cmp.Or(failure, err)
		default:
			d.leaveUnread(h.stream, err)
		}
		delete(d.byIndex, h.stream.Index())
		t.free()
	}
	d.tracks = kept
	return failure
}
