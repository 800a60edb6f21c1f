//go:build cgo

package av

// #include "contents.h"
import "C"

import (
	"fmt"
	"math/bits"
	"strings"
	"time"
	"unsafe"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/media"
)

// Chapter is a titled stretch of an input.
type Chapter struct {
	Start, End time.Duration
	Tags       []media.Tag
}

// Chapters lists an input's chapters, with their times to the millisecond.
func Chapters(f *astiav.FormatContext) []Chapter {
	format := cFormat(f)
	var chapters []Chapter
	for _, c := range unsafe.Slice(format.chapters, format.nb_chapters) {
		rounded := func(ticks C.int64_t) time.Duration {
			return time.Duration(C.av_rescale_q(ticks, c.time_base, C.AVRational{1, 1000})) * time.Millisecond
		}
		chapters = append(chapters, Chapter{Start: rounded(c.start), End: rounded(c.end), Tags: tagsOf(c.metadata)})
	}
	return chapters
}

// Group is streams that belong together: a broadcast's programme, or the parts of one picture or sound.
type Group struct {
	// Type is FFmpeg's name for the kind of group. A programme has none.
	Type string
	// Streams are the indexes of the members.
	Streams []int
	Tags    []media.Tag
}

// Programmes lists those of an input's programmes that have any stream.
func Programmes(f *astiav.FormatContext) []Group {
	format := cFormat(f)
	var programmes []Group
	for _, p := range unsafe.Slice(format.programs, format.nb_programs) {
		programme := Group{Tags: tagsOf(p.metadata)}
		for _, index := range unsafe.Slice(p.stream_index, p.nb_stream_indexes) {
			programme.Streams = append(programme.Streams, int(index))
		}
		if len(programme.Streams) > 0 {
			programmes = append(programmes, programme)
		}
	}
	return programmes
}

// StreamGroups lists an input's groups of streams. FFmpeg has them from version 7.
func StreamGroups(f *astiav.FormatContext) []Group {
	var groups []Group
	for i := range C.contents_group_count(cFormat(f)) {
		g := C.contents_group_at(cFormat(f), i)
		group := Group{Type: C.GoString(g._type), Tags: tagsOf(g.metadata)}
		for _, s := range unsafe.Slice(g.streams, g.count) {
			group.Streams = append(group.Streams, int(s.index))
		}
		groups = append(groups, group)
	}
	return groups
}

// plainDispositions are those that a track keeps, or that only say what its frames show anyway.
const plainDispositions = C.AV_DISPOSITION_DEFAULT | C.AV_DISPOSITION_ATTACHED_PIC | C.AV_DISPOSITION_STILL_IMAGE

// Roles names a stream's dispositions, such as "forced" and "hearing impaired".
func Roles(s *astiav.Stream) []string {
	var roles []string
	for rest := uint32(cStream(s).disposition) &^ plainDispositions; rest != 0; rest &= rest - 1 {
		bit := bits.TrailingZeros32(rest)
		name := C.GoString(C.av_disposition_to_string(C.int(1) << bit))
		if name == "" {
			name = fmt.Sprintf("disposition %d", bit)
		}
		roles = append(roles, strings.ReplaceAll(name, "_", " "))
	}
	return roles
}

// Attached returns the memory of the file that a cover or an attachment is.
func Attached(s *astiav.Stream) []byte {
	stream := cStream(s)
	if IsCover(s) {
		return bytesAt(stream.attached_pic.data, int(stream.attached_pic.size))
	}
	return bytesAt(stream.codecpar.extradata, int(stream.codecpar.extradata_size))
}

// tagsOf lists a dictionary, which may be nil.
func tagsOf(dictionary *C.AVDictionary) []media.Tag {
	if dictionary == nil {
		return nil
	}
	// Every key starts with the empty one.
	after := func(e *C.AVDictionaryEntry) *C.AVDictionaryEntry {
		return C.av_dict_get(dictionary, cText(""), e, C.AV_DICT_IGNORE_SUFFIX)
	}
	var tags []media.Tag
	for e := after(nil); e != nil; e = after(e) {
		tags = append(tags, media.Tag{Key: C.GoString(e.key), Value: C.GoString(e.value)})
	}
	return tags
}

// TagPacket gives a packet a tag, which a decoder passes on to the packet's frame.
func TagPacket(p *astiav.Packet, tag media.Tag) error {
	text := tag.Key + "\x00" + tag.Value + "\x00"
	data := C.av_packet_new_side_data(inner[C.AVPacket](p), C.AV_PKT_DATA_STRINGS_METADATA, C.size_t(len(text)))
	if data == nil {
		return ErrMemory
	}
	copy(bytesAt(data, len(text)), text)
	return nil
}

// FrameTimecode returns the SMPTE 12M timecode that came with a frame of a rate, or nothing.
func FrameTimecode(frame *astiav.Frame, rate media.Rational) string {
	side := C.av_frame_get_side_data(cFrame(frame), C.AV_FRAME_DATA_S12M_TIMECODE)
	if side == nil {
		return ""
	}
	// A count comes before up to three timecodes, which are those of the frame's fields.
	words, whole := structOf[[2]C.uint32_t](bytesAt(side.data, int(side.size)))
	if !whole || words[0] == 0 {
		return ""
	}
	var text [C.AV_TIMECODE_STR_SIZE]C.char
	return C.GoString(C.av_timecode_make_smpte_tc_string2(&text[0], cRatio(rate), words[1], 0, 0))
}

// BitstreamRate returns the frame rate that a decoder has found stated, or zero.
func BitstreamRate(c *astiav.CodecContext) media.Rational { return fraction(cContext(c).framerate) }
