package fetch

import (
	"context"
	"io"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/uncv-go/uncv/internal/guard"
	"github.com/uncv-go/uncv/media"
)

const (
	// A read that is smaller than a page gets all of it, since headers are read a few bytes at a time.
	pageSize  = 16 << 10
	mostPages = 256
	// A block is read whole once the reads show that most of it is going to be wanted.
	blockSize  = 4 << 20
	mostBlocks = 16
	// manyReads is how many reads of one block show that.
	manyReads = 16
	// AtOnce is how many reads of one file are under way at a time.
	AtOnce = 4
)

// Ahead is a slow file that a job reads. Where the job goes through it in order, it
// is read in large blocks, a few at a time and before they are wanted. Many goroutines may use it.
type Ahead struct {
	data media.Data
	// loaders are the goroutines that read blocks before they are wanted.
	loaders sync.WaitGroup

	mutex                  sync.Mutex
	isClosed               bool
	pages, strands, blocks shelf
	// demand is what has been asked of each block.
	demand map[int64]demand
	// visits is what has been asked of each strand, and reads numbers the calls of ReadPieces from 1.
	visits map[int64]visits
	reads  int64
}

type demand struct {
	bytes int64
	// reads counts those that went to the file.
	reads int
}

// NewAhead returns the reader of a file, which must allow several reads at once. The caller closes it.
func NewAhead(file io.ReaderAt, size int64) *Ahead {
	a := &Ahead{
		data:    media.Data{Source: file, Size: size},
		pages:   shelf{unit: pageSize, most: mostPages},
		blocks:  shelf{unit: blockSize, most: mostBlocks, isCareful: true},
		strands: shelf{unit: strandSize, most: mostStrands, isCareful: true},
		demand:  map[int64]demand{},
		visits:  map[int64]visits{},
	}
	// A second pass over the file starts afresh.
	a.blocks.dropped = func(number int64) { delete(a.demand, number) }
	a.strands.dropped = func(number int64) { delete(a.visits, number) }
	return a
}

// Close returns once nothing is being read ahead.
func (a *Ahead) Close() error {
	a.mutex.Lock()
	a.isClosed = true
	a.mutex.Unlock()
	a.loaders.Wait()
	return nil
}

// ReadAt implements [io.ReaderAt].
func (a *Ahead) ReadAt(p []byte, offset int64) (int, error) {
	return ReadAt(a, a.data.Size, p, offset)
}

// ReadPieces implements [PieceReader].
func (a *Ahead) ReadPieces(pieces []Piece) error {
	copies, direct := a.plan(pieces)
	err := a.readDirectly(direct)
	// Each entry must be loaded, even after an error, since others may wait for it.
	a.loadNew(copies)
	for _, c := range copies {
		if err == nil {
			err = a.copyOut(c)
		}
	}
	return err
}

// loadNew reads the entries that are new, a few at a time. Each keeps its own error.
func (a *Ahead) loadNew(copies []copying) {
	var entries []*entry
	for _, c := range copies {
		if c.isLoader {
			entries = append(entries, c.from)
		}
	}
	_ = Each(entries, func(e *entry) error {
		a.load(e)
		return nil
	})
}

// copying is a piece that a block, a strand or a page has, or is going to have.
type copying struct {
	to   Piece
	from *entry
	// isLoader means that the entry is new, and still to be read.
	isLoader bool
}

// plan divides pieces into those to copy from memory, and those to read as they are.
func (a *Ahead) plan(pieces []Piece) (copies []copying, direct []Piece) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	// The rows of a narrow region come as many pieces. Pages would add to each.
	usesPages := len(pieces) == 1 && len(pieces[0].Bytes) < pageSize
	// Blocks serve a few parts of the file, and more parts than strands would each throw out another's.
	usesStrands := len(pieces) > mostBlocks/2 && len(pieces) <= mostStrands
	a.reads++
	for _, piece := range pieces {
		for part := range a.blocks.parts(piece) {
			c, isInBlock := a.inBlock(part)
			switch {
			case isInBlock:
				copies = append(copies, c)
			case usesPages:
				copies = append(copies, a.inPages(part)...)
			case usesStrands && len(piece.Bytes) < strandSize/2:
				held, rest := a.inStrands(part)
				copies = append(copies, held...)
				for _, part := range rest {
					direct = appendJoined(direct, part)
				}
			default:
				direct = appendJoined(direct, part)
			}
			a.count(part.Offset, demand{bytes: int64(len(part.Bytes))})
		}
	}
	if len(direct) > 0 {
		a.count(direct[0].Offset, demand{reads: 1})
	}
	return copies, direct
}

// appendJoined appends a part, or adds it to the last if the two are halves of one piece.
func appendJoined(pieces []Piece, part Piece) []Piece {
	if len(pieces) == 0 || pieces[len(pieces)-1].Span().End() != part.Offset {
		return append(pieces, part)
	}
	last := &pieces[len(pieces)-1]
	last.Bytes = last.Bytes[:len(last.Bytes)+len(part.Bytes)]
	return pieces
}

// count adds to the demand for the block that an offset lies in.
func (a *Ahead) count(offset int64, more demand) {
	d := a.demand[offset/blockSize]
	d.bytes += more.bytes
	d.reads += more.reads
	a.demand[offset/blockSize] = d
}

// inBlock finds the block of a part, if that is on the shelf or is worth reading whole.
func (a *Ahead) inBlock(part Piece) (c copying, ok bool) {
	number := part.Offset / blockSize
	// The longer the job has gone through the file in order, the further ahead it is read.
	var run int64
	for run < AtOnce && a.demand[number-run-1].bytes >= blockSize/2 {
		run++
	}
	c = copying{to: part, from: a.blocks.use(number, part)}
	isInDemand := run > 0 || a.demand[number].reads >= manyReads
	isMostlyUnread := a.demand[number].bytes < blockSize/2
	if c.from == nil && isInDemand && isMostlyUnread {
		c.isLoader = a.blocks.add(number, a.data.Size) != nil
		c.from = a.blocks.use(number, part)
	}
	for next := number + 1; next < number+run && next*blockSize < a.data.Size; next++ {
		a.loadEarly(next)
	}
	return c, c.from != nil
}

// loadEarly starts to read a block that nobody has asked for yet.
func (a *Ahead) loadEarly(number int64) {
	if a.isClosed || a.blocks.find(number) != nil || a.demand[number].bytes > 0 {
		return
	}
	if e := a.blocks.add(number, a.data.Size); e != nil {
		a.loaders.Go(func() { a.load(e) })
	}
}

func (a *Ahead) inPages(piece Piece) (copies []copying) {
	for part := range a.pages.parts(piece) {
		number := part.Offset / pageSize
		isNew := a.pages.find(number) == nil
		if isNew {
			a.pages.add(number, a.data.Size)
			a.count(part.Offset, demand{reads: 1})
		}
		copies = append(copies, copying{to: part, from: a.pages.use(number, part), isLoader: isNew})
	}
	return copies
}

// load reads an entry. One that fails leaves its shelf, as the cause may pass.
func (a *Ahead) load(e *entry) {
	defer close(e.loaded)
	e.bytes = make([]byte, e.Size)
	e.err = a.read(Piece{Offset: e.Offset, Bytes: e.bytes})
	if e.err != nil {
		a.mutex.Lock()
		defer a.mutex.Unlock()
		a.blocks.remove(e)
		a.strands.remove(e)
		a.pages.remove(e)
	}
}

func (a *Ahead) copyOut(c copying) error {
	<-c.from.loaded
	if c.from.err == nil {
		copy(c.to.Bytes, c.from.bytes[c.to.Offset-c.from.Offset:])
	}
	return c.from.err
}

func (a *Ahead) read(piece Piece) (err error) {
	defer guard.Contain(&err)
	_, err = a.data.ReadAt(piece.Bytes, piece.Offset)
	return err
}

func (a *Ahead) readDirectly(pieces []Piece) (err error) {
	defer guard.Contain(&err)
	if _, together := a.data.Source.(PieceReader); together {
		return readPieces(&a.data, pieces)
	}
	return Each(pieces, a.read)
}

// Each does some work for every element, [AtOnce] at a time, and stops at the first error.
func Each[T any](list []T, work func(T) error) error {
	// Most reads have one piece or none, which need no goroutine.
	switch len(list) {
	case 0:
		return nil
	case 1:
		return work(list[0])
	}
	group, failed := errgroup.WithContext(context.Background())
	group.SetLimit(AtOnce)
	for _, element := range list {
		if failed.Err() == nil {
			group.Go(func() error { return work(element) })
		}
	}
	return group.Wait()
}
