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
	return f.Scan != Interlaced && f.Scan != Segmented || !f.Separate && !f.BottomStoredFirst
}

// StoredRow returns where row y, counted from the top of a plane of so many
// rows, is stored.
func (f Fields) StoredRow(y, height int) int {
	switch {
	case f.Woven():
		return y
	case !f.Separate:
		return min(y^1, height-1)
	case f.BottomStoredFirst:
		return y/2 + (1-y%2)*(height/2)
	default:
		return y/2 + y%2*((height+1)/2)
	}
}

func (f Fields) String() string {
	field := map[bool]string{false: "top field", true: "bottom field"}
	var text string
	switch f.Scan {
	case ScanUnstated:
		return "not stated"
	case Progressive:
		return "progressive"
	case SingleField:
		return field[f.BottomStoredFirst] + " only"
	case Segmented:
		text = "progressive segmented frame"
	case Interlaced:
		text = field[f.BottomFirst] + " first"
	}
	if f.Separate {
		text += ", fields stored separately"
	}
	if !f.Woven() && f.BottomStoredFirst != f.BottomFirst {
		text += ", " + field[f.BottomStoredFirst] + " stored first"
	}
	return text
}
