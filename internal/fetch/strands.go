package fetch

const (
	// A job may go through many parts of a file side by side, such as the bands of an image or a row of
	// tiles. There is no room for a block of each, so each gets a strand, which is smaller.
	strandSize  = 256 << 10
	mostStrands = 256
	// manyVisits is how many reads of several pieces must come by a strand to show that.
	manyVisits = 3
)

// visits counts the reads that wanted some of a strand.
type visits struct {
	count int
	// latest is the number of the last of those reads, which counts once however many of its pieces lie here.
	latest int64
}

// inStrands divides a piece into the parts to copy from strands, and those to read as they are.
func (a *Ahead) inStrands(piece Piece) (copies []copying, direct []Piece) {
	for part := range a.strands.parts(piece) {
		number := part.Offset / strandSize
		isNew := a.strands.find(number) == nil && a.visit(number) && a.strands.add(number, a.data.Size) != nil
		from := a.strands.use(number, part)
		if from == nil {
			direct = appendJoined(direct, part)
			continue
		}
		copies = append(copies, copying{to: part, from: from, isLoader: isNew})
	}
	return copies, direct
}

// visit counts the current read for a strand, and reports whether that is now worth reading whole.
func (a *Ahead) visit(number int64) bool {
	v := a.visits[number]
	if v.latest != a.reads {
		v = visits{count: v.count + 1, latest: a.reads}
		a.visits[number] = v
	}
	previous := a.strands.find(number - 1)
	goesOn := previous != nil && previous.served >= strandSize/2
	return v.count >= manyVisits || goesOn
}
