package media

// Scan says what the rows of a frame are.
type Scan uint8

// The scan types. From Progressive on they are the interlace types of ilce, plus one.
const (
	ScanUnstated Scan = iota
	Progressive
	Interlaced
	SingleField
	// Segmented is a progressive frame stored as two fields.
	Segmented
)

// Fields describes interlacing.
type Fields struct {
	Scan Scan
	// Separate means that one field is stored after the other, not woven.
	Separate bool
	// BottomStoredFirst means that the first stored row is of the bottom field.
	BottomStoredFirst bool
	// BottomFirst means that the bottom field is the earlier one.
	BottomFirst bool
}

// Woven reports whether rows are stored in the order in which they are shown.
func (f Fields) Woven() bool {
	twoFields := f.Scan == Interlaced || f.Scan == Segmented
	reordered := f.Separate || f.BottomStoredFirst
	return !twoFields || !reordered
}

// StoredRow returns where row y, counted from the top of a plane of so many
// rows, is stored.
func (f Fields) StoredRow(y, height int) int {
	switch {
	case f.Woven():
		return y
	case !f.Separate:
		// Each pair of rows is exchanged. An odd last row has no partner.
		return min(y^1, height-1)
	case f.BottomStoredFirst:
		// The odd rows come first, then the even ones.
		return y/2 + (1-y%2)*(height/2)
	default:
		// The even rows come first, then the odd ones.
		return y/2 + y%2*((height+1)/2)
	}
}

func (f Fields) String() string {
	var text string
	switch f.Scan {
	case ScanUnstated:
		return "not stated"
	case Progressive:
		return "progressive"
	case SingleField:
		return fieldName(f.BottomStoredFirst) + " only"
	case Segmented:
		text = "progressive segmented frame"
	case Interlaced:
		text = fieldName(f.BottomFirst) + " first"
	}
	if f.Separate {
		text += ", fields stored separately"
	}
	if !f.Woven() && f.BottomStoredFirst != f.BottomFirst {
		text += ", " + fieldName(f.BottomStoredFirst) + " stored first"
	}
	return text
}

func fieldName(bottom bool) string {
	if bottom {
		return "bottom field"
	}
	return "top field"
}
