package view

import (
	"github.com/uncv-go/uncv/internal/nut"
	"github.com/uncv-go/uncv/media"
)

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
	return joined(media.DataOf(header), computed(frames.Len()*each, func(p []byte, offset int64) (err error) {
		into := offset % each
		for n := offset / each; len(p) > 0 && err == nil; n++ {
			packet := packetOf(frames, n)
			head := media.DataOf(nut.FrameHead(frames.Start(n), packet.Size))
			p, into, err = readPart(joined(head, packet), p, into)
		}
		return err
	}))
}
