package source

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// topBox is the header of a box at the top of a file.
type topBox struct {
	kind media.FourCC
	// size counts the header too. It is [toTheEnd] for a box that does not state it.
	size, headerSize int64
}

const toTheEnd = math.MaxInt64

// peekBox returns the header that a pipe goes on with, and leaves it to be read. Its kind is
// empty if what follows is too short for one. The error is [io.EOF] only if nothing follows.
func peekBox(pipe *bufio.Reader) (topBox, error) {
	header, err := pipe.Peek(box.HeaderSize)
	if len(header) > 0 && errors.Is(err, io.EOF) {
		return topBox{}, nil
	}
	if err != nil {
		return topBox{}, err
	}
	b := topBox{kind: media.FourCC(header[4:]), size: int64(binary.BigEndian.Uint32(header))}
	b.headerSize = box.HeaderSize
	switch b.size {
	case 0:
		b.size = toTheEnd
	case 1:
		b.headerSize *= 2
		b.size = toTheEnd
		// Reading the box meets any error again.
		if header, err := pipe.Peek(int(b.headerSize)); err == nil {
			b.size = int64(min(binary.BigEndian.Uint64(header[box.HeaderSize:]), toTheEnd))
		}
	}
	return b, nil
}

// isWellFormed reports whether the header can be that of a box.
func (b topBox) isWellFormed() bool { return b.kind != "" && b.kind[0] != 0 && b.size >= b.headerSize }

// boxesOfFragments lie among fragments, and hold nothing that a job keeps beside the samples.
var boxesOfFragments = []media.FourCC{
	"ftyp", "moov", "moof", "mdat", "mfra", "sidx", "styp", "prft", "emsg", "free", "skip", "wide", "junk",
}

func (b topBox) isOfFragments() bool { return slices.Contains(boxesOfFragments, b.kind) }

// fragmentGate passes on a pipe up to the end of one fragment, and then
// says that it has ended until it is opened again. So no read waits for the next fragment.
type fragmentGate struct {
	pipe *bufio.Reader
	// position counts the bytes passed on, and left is what remains of the present box.
	position, left int64
	present        topBox
	// start is where the present box starts.
	start  int64
	isOpen bool
	// hasEnded means that the pipe has no more, or goes on with something that is no box.
	hasEnded bool
	// awaitsData means that no mdat has followed the latest moof.
	awaitsData bool
	// others are the kinds of box met after an offset that are no part of a fragment.
	others      []media.FourCC
	othersAfter int64
}

func (g *fragmentGate) Read(p []byte) (int, error) {
	if g.left == 0 {
		if err := g.enterBox(); err != nil {
			return 0, err
		}
	}
	n, err := g.pipe.Read(p[:min(int64(len(p)), g.left)])
	g.position += int64(n)
	g.left -= int64(n)
	g.hasEnded = errors.Is(err, io.EOF)
	if g.left == 0 && g.present.kind == "mdat" {
		g.isOpen = false
	}
	isOther := g.position > g.othersAfter && !g.present.isOfFragments()
	if g.left == 0 && isOther && !slices.Contains(g.others, g.present.kind) {
		g.others = append(g.others, g.present.kind)
	}
	return n, err
}

func (g *fragmentGate) enterBox() (err error) {
	if !g.isOpen || g.hasEnded {
		return io.EOF
	}
	g.start = g.position
	g.present, err = peekBox(g.pipe)
	if errors.Is(err, io.EOF) || err == nil && !g.present.isWellFormed() {
		g.hasEnded = true
		return io.EOF
	}
	g.left = g.present.size
	g.awaitsData = g.present.kind == "moof" || g.awaitsData && g.present.kind != "mdat"
	return err
}

// readTail reads what follows the last whole box, once the gate has ended. It
// returns how many bytes that is, and whether they are a box that is cut off.
func (g *fragmentGate) readTail() (size int64, isCut bool, err error) {
	head, _ := g.pipe.Peek(box.HeaderSize) // the copy meets any error again
	isCut = g.present.isOfFragments() || g.present.kind == "" && box.MayStartFragment(head)
	if g.present.size == toTheEnd && g.position-g.start >= g.present.headerSize && isCut {
		return 0, false, nil
	}
	rest, err := io.Copy(io.Discard, g.pipe)
	g.position += rest
	return g.position - g.start, isCut, err
}
