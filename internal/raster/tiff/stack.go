package tiff

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"

	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/media"
)

// findStack looks for frames that follow a file's only page without directories of
// their own. ImageJ writes large stacks so, and MetaMorph and tifffile can.
func (p *page) findStack(out *raster.File) {
	count := max(p.imageJFrames(), p.shapeFrames(), int64(p.tags.Get(tagMetaMorphPlanes).Count()))
	if count <= 1 {
		return
	}
	first, isPlain := p.storage.plainData()
	if !isPlain || count > p.roomFrom(p.storage.offsets.Int(0))/first.Size {
		// Programs copy the description when they take one page out of a stack.
		message := fmt.Sprintf("the file speaks of %d frames, but only one can be found in it", count)
		out.Warnings = append(out.Warnings, media.Warning{Loss: true, Message: message})
		return
	}
	out.Frames = count
	out.Frame = func(n int64) (raster.Frame, error) { return p.frameOf(first.Slice(n*first.Size, first.Size)) }
}

// roomFrom returns the bytes from an offset up to the directory, or else to the end of the file.
func (p *page) roomFrom(offset int64) int64 {
	if p.file.First > offset {
		return p.file.First - offset
	}
	return p.file.data.Size - offset
}

var imageJCount = regexp.MustCompile(`(?s)^ImageJ=.*\nimages=(\d+)`)

func (p *page) imageJFrames() int64 {
	found := imageJCount.FindStringSubmatch(p.tags.Get(tagDescription).Text())
	if found == nil {
		return 0
	}
	count, _ := strconv.ParseInt(found[1], 10, 64) // too many are as many as can be
	return count
}

// shapeFrames reads tifffile's description, which gives the sides of the whole array.
func (p *page) shapeFrames() int64 {
	var array struct {
		Shape     []float64
		Truncated bool
	}
	if json.Unmarshal([]byte(p.tags.Get(tagDescription).Text()), &array) != nil || !array.Truncated {
		return 0
	}
	frames := 1 / (float64(p.size.X) * float64(p.size.Y) * float64(len(p.picture.Layout.Components)))
	for _, side := range array.Shape {
		frames *= side
	}
	return int64(frames + 0.5)
}
