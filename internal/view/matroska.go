package view

import (
	"time"

	"github.com/uncv-go/uncv/internal/matroska"
	"github.com/uncv-go/uncv/internal/timeline"
	"github.com/uncv-go/uncv/media"
)

// matroskaFile frames the packets of a schedule. Its first lane is the main picture.
type matroskaFile struct {
	*schedule
	// tracks has one for each lane.
	tracks         []laneInFile
	clusters, cues section
	tick           time.Duration
	// firstPosition is that of the first cluster, as cue points count.
	firstPosition int64
}

// laneInFile is how a lane's packets are written.
type laneInFile struct {
	number int
	// delay is the time that is decoded before any is heard. It is added to all their times.
	delay int64
	// cueInterval is the number of packets from one cue point to the next.
	cueInterval int64
}

// newMatroskaFile returns the content of a file with the tags that a header has, and some tracks.
func newMatroskaFile(header matroska.File, tracks []*track, main *track) media.Data {
	f := &matroskaFile{schedule: &schedule{timescale: timescaleFor(tracks)}}
	f.tick = time.Second / time.Duration(f.timescale)
	header.Tick = f.tick
	for i, t := range tracks {
		f.add(t, i+1, t == main)
		header.Tracks = append(header.Tracks, t.header)
	}
	for i := range f.lanes {
		header.Duration = max(header.Duration, f.end(i, f.lanes[i].Len()-1))
	}

	f.clusters.schedule = f.schedule
	f.clusters.bytesBefore = func(i int, n int64) int64 {
		return n*matroska.ClusterHeadSize + f.lanes[i].BytesBefore(n)
	}
	f.cues.schedule = f.schedule
	f.cues.bytesBefore = func(i int, n int64) int64 {
		interval := f.tracks[i].cueInterval
		return (n + interval - 1) / interval * matroska.CuePointSize
	}
	clusters := computed(f.clusters.size(), f.readClusters)
	cues := computed(f.cues.size(), f.readCues)
	outline := header.Outline(clusters.Size, cues.Size)
	f.firstPosition = outline.FirstPosition
	return joined(media.DataOf(outline.Front), clusters, media.DataOf(outline.Middle), cues)
}

// timescaleFor returns one that tells all the tracks' ticks apart. Microseconds are best, because
// FFmpeg's programs count in those: a time that one of them prints is then exactly that of its frame.
func timescaleFor(tracks []*track) uint32 {
	const microseconds, nanoseconds = 1e6, 1e9
	for _, t := range tracks {
		if own := t.Timescale(); own > microseconds/2 && own != microseconds {
			return nanoseconds
		}
	}
	return microseconds
}

// add puts the main picture first, so that all that starts with a frame follows a seek to it.
func (f *matroskaFile) add(t *track, number int, isMain bool) {
	in := laneInFile{number: number, cueInterval: 1}
	if t.header.Sound != nil {
		// Players seek by the picture, and a long index is slow to load.
		in.cueInterval = 32
		in.delay = timeline.Nearest(t.runIn, t.Timescale(), f.timescale)
		t.header.Sound.Delay = time.Duration(in.delay) * f.tick
	}
	if isMain {
		f.lanes = append([]lane{t.lane}, f.lanes...)
		f.tracks = append([]laneInFile{in}, f.tracks...)
	} else {
		f.lanes = append(f.lanes, t.lane)
		f.tracks = append(f.tracks, in)
	}
}

// block returns the track and the time of packet n of lane i.
func (f *matroskaFile) block(i int, n int64) matroska.Block {
	return matroska.Block{Track: f.tracks[i].number, Time: max(f.start(i, n)+f.tracks[i].delay, 0)}
}

func (f *matroskaFile) readClusters(p []byte, offset int64) (err error) {
	at, into := f.clusters.find(offset)
	for {
		i, n := at.next()
		packet := packetOf(f.lanes[i], n)
		block := f.block(i, n)
		block.Duration = max(f.end(i, n)-f.start(i, n), 0)
		block.Size = packet.Size
		if n == 0 {
			// FFmpeg 5.1 does not go by the track's delay alone.
			block.Skip = time.Duration(f.tracks[i].delay) * f.tick
		}
		head := media.DataOf(matroska.AppendClusterHead(nil, block))
		if p, into, err = readPart(joined(head, packet), p, into); len(p) == 0 || err != nil {
			f.clusters.remember(at)
			return err
		}
		f.advance(at, i)
	}
}

func (f *matroskaFile) readCues(p []byte, offset int64) error {
	at, into := f.cues.find(offset)
	position := f.firstPosition + f.clusters.offsetAfter(at.passed)
	point := make([]byte, 0, matroska.CuePointSize)
	for {
		i, n := at.next()
		if n%f.tracks[i].cueInterval == 0 {
			point = matroska.AppendCuePoint(point[:0], f.block(i, n), position)
			p = p[copy(p, point[into:]):]
			into = 0
		}
		if len(p) == 0 {
			f.cues.remember(at)
			return nil
		}
		position += f.clusters.sizeOf(i, n)
		f.advance(at, i)
	}
}
