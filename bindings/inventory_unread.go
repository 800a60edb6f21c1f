//go:build cgo

package bindings

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"hash"
	"slices"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/bindings/internal/av"
	"github.com/uncv-go/uncv/media"
)

// unreadStream is a stream that becomes no track. Its packets are only digested.
type unreadStream struct {
	extra  media.Extra
	digest hash.Hash
	size   int64
}

// packagingCodecs are streams that only help a player to find its way through the container.
var packagingCodecs = []string{"dvd_nav_packet"}

// leaveUnread holds a stream as an extra.
func (d *decoder) leaveUnread(s *astiav.Stream, why error) {
	coding := s.CodecParameters().CodecID().Name()
	switch {
	// QuickTime's chapter pictures count as a cover, but are a whole track.
	case av.IsCover(s) && !slices.Contains(av.Roles(s), "timed thumbnails"):
		d.holdAttachment("the cover picture", s)
	case mediaTypeOf(s) == astiav.MediaTypeAttachment:
		d.holdAttachment(fmt.Sprintf("the attachment %q", streamTag(s, "filename")), s)
	case d.request.PictureOnly || slices.Contains(packagingCodecs, coding) || d.isStartTimecode(s):
		av.Discard(s)
	default:
		if s.CodecParameters().CodecID() == astiav.CodecIDNone {
			coding = fmt.Sprintf("%q", codecTagOf(s))
		}
		e := media.Extra{
			Kind:   media.ExtraTrack,
			Track:  d.idOf(s),
			Name:   coding + " " + contentWords(s),
			Reason: why.Error(),
		}
		d.hold(e)
		put(&d.inventory.unread, s.Index(), &unreadStream{extra: e, digest: sha256.New()})
	}
}

func contentWords(s *astiav.Stream) string {
	words := map[astiav.MediaType]string{
		astiav.MediaTypeVideo:    "video",
		astiav.MediaTypeAudio:    "sound",
		astiav.MediaTypeSubtitle: "subtitles",
	}
	return cmp.Or(words[mediaTypeOf(s)], "data")
}

// codecTagOf returns the container's four characters for a stream's coding.
func codecTagOf(s *astiav.Stream) string {
	return string(binary.LittleEndian.AppendUint32(nil, uint32(s.CodecParameters().CodecTag())))
}

func (d *decoder) holdAttachment(name string, s *astiav.Stream) {
	d.hold(media.Extra{Kind: media.ExtraAttachment, Name: name, Value: av.Digest(av.Attached(s))})
	av.Discard(s)
}

// isStartTimecode reports whether a stream is a timecode track of one sample, which has become the movie's tag.
func (d *decoder) isStartTimecode(s *astiav.Stream) bool {
	isTheMovies := slices.Contains(d.movie.Tags, media.Tag{Key: timecodeTag, Value: streamTag(s, timecodeTag)})
	return codecTagOf(s) == "tmcd" && s.NbFrames() == 1 && isTheMovies
}

// hasUnreadText reports whether a QuickTime text track, which may be the chapters, is left unread.
func (d *decoder) hasUnreadText() bool {
	return slices.ContainsFunc(d.format.Streams(), func(s *astiav.Stream) bool {
		isText := codecTagOf(s) == "text" || codecTagOf(s) == "tx3g"
		return isText && d.inventory.unread[s.Index()] != nil
	})
}

var errLate = errors.New("it starts only later in the file")

// examineIfLate holds a stream that was not yet there when the tracks were made.
func (d *decoder) examineIfLate(s *astiav.Stream) {
	isNew := s.Index() >= d.inventory.streamCount && d.inventory.unread[s.Index()] == nil
	if isNew && d.wantsBesideVideo(s) {
		d.leaveUnread(s, errLate)
	}
}

func (u *unreadStream) add(p *astiav.Packet) {
	u.digest.Write(av.PacketData(p))
	u.size += int64(p.Size())
}

// finishUnread gives an unread stream again, now with its value.
func (d *decoder) finishUnread(s *astiav.Stream) {
	u := d.inventory.unread[s.Index()]
	if u == nil || u.size == 0 {
		return
	}
	e := u.extra
	e.Value = av.DigestWords(u.size, u.digest.Sum(nil))
	d.hold(e)
}
