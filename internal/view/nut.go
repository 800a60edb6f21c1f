package view

import (
	"github.com/uncv-go/uncv/internal/nut"
	"github.com/uncv-go/uncv/media"
)

// mostNUTFrames keeps the index small, which is in memory. So many frames would fill 64 TiB.
const mostNUTFrames = 1 << 18

// newNUTFile returns the content of a file that has only a lane's frames.
func newNUTFile(frames *pictureLane, rate media.Rational) media.Data {
	header := nut.Header(nut.Video{
		Tag:       frames.tag,
		Size:      frames.picture.Unpadded().Size(),
		Aspect:    frames.picture.Aspect,
		Timescale: frames.Timescale(),
		Rate:      rate,
	})
	each := nut.FrameHeadSize + frames.BytesBefore(1)
	body := computed(frames.Len()*each, func(p []byte, offset int64) (err error) {
		into := offset % each
		for n := offset / each; len(p) > 0 && err == nil; n++ {
			packet := packetOf(frames, n)
			head := media.DataOf(nut.FrameHead(frames.Start(n), packet.Size))
			p, into, err = readPart(joined(head, packet), p, into)
		}
		return err
	})
	var index []nut.Frame
	for n := range frames.Len() {
		index = append(index, nut.Frame{Offset: int64(len(header)) + n*each, Time: frames.Start(n)})
	}
	end := nut.Frame{Offset: int64(len(header)) + body.Size, Time: frames.End(frames.Len() - 1)}
	return joined(media.DataOf(header), body, media.DataOf(nut.Trailer(index, end)))
}
