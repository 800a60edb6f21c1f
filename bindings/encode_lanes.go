//go:build cgo

package bindings

import (
	"fmt"

	"github.com/asticode/go-astiav"

	"github.com/uncv-go/uncv/internal/interrupt"
)

// lane is one of several encoders that take turns. FFV1 shares out only a
// frame's few slices, which leaves cores idle; but where every frame is a key
// frame, each encoder makes the very packets that a single one would.
type lane struct {
	context *astiav.CodecContext
	frame   *astiav.Frame
	packet  *astiav.Packet
	// work is set while a frame is under way.
	work *interrupt.Call
}

// laneCount returns how many encoders can share the frames, or zero for just the usual one.
func (v *videoOut) laneCount(options map[string]string) int {
	framesAreIndependent := v.codec.Name() == codecFFV1 && options["g"] == "1" && options["flags"] == ""
	if !framesAreIndependent || v.request.Threads < 2 || v.info.Frames == 1 {
		return 0
	}
	// Each encoder keeps a core busy for each slice. One more fills the time in which they wait.
	const usualSlices = 4
	return max(v.request.Threads/usualSlices, 1) + 1
}

func newLane(codec *astiav.Codec) *lane {
	return &lane{
		context: astiav.AllocCodecContext(codec),
		frame:   astiav.AllocFrame(),
		packet:  astiav.AllocPacket(),
	}
}

// start takes over a frame, and encodes it in the background.
func (l *lane) start(frame *astiav.Frame) {
	l.frame.MoveRef(frame)
	l.work = interrupt.Start(func() error {
		err := l.context.SendFrame(l.frame)
		l.frame.Unref()
		if err == nil {
			err = l.context.ReceivePacket(l.packet)
		}
		return err
	})
}

// collect writes the packet of the lane whose turn it is, if it has one, and moves on to the next.
func (v *videoOut) collect() (*lane, error) {
	l := v.lanes[v.turn]
	v.turn = (v.turn + 1) % len(v.lanes)
	if l.work == nil {
		return l, nil
	}
	err := l.work.Wait(v.calls.ctx)
	if err := v.calls.cancelled(); err != nil {
		return nil, err
	}
	l.work = nil
	if err != nil {
		return nil, fmt.Errorf("the %s encoder failed: %w", v.codec.Name(), explain(err, nil))
	}
	v.packet.MoveRef(l.packet)
	v.restoreTimes(v.packet)
	return l, v.send(v.timeBase)
}

func (l *lane) free() {
	if l.work != nil {
		l.work.Join()
	}
	l.context.Free()
	l.frame.Free()
	l.packet.Free()
}
