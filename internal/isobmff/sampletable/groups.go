package sampletable

import (
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// Group is one type of sample group.
type Group struct {
	Type media.FourCC
	// entries are the distinct descriptions. An entry's number is its place here plus one.
	entries [][]byte
	// known finds an entry's number by its bytes.
	known map[string]int64
	// members holds each sample's number, or zero for no entry.
	members runs
	// listed has the number of each of stbl's descriptions, which may repeat each other.
	listed []int64
	// fallback is the number for the samples that no sbgp speaks of.
	fallback int64
	// bytes is roughly the memory that the entries take.
	bytes int64
}

// entryOverhead is roughly the memory that an entry takes beside its bytes.
const entryOverhead = 64

// localEntries is added to indices into a fragment's own descriptions.
const localEntries = 0x10000

// MostGroups bounds the types of group in a track, and so the work done per sample.
const MostGroups = 16

// Member returns sample n's entry and its number, or zero if it has none.
func (g *Group) Member(n int64) (entry []byte, number int64) {
	number = g.fallback
	if n < g.members.count {
		number = g.members.valueAt(n)
	}
	if number == 0 {
		return nil, 0
	}
	return g.entries[number-1], number
}

// findGroup returns the group of a type, or nil.
func (t *Table) findGroup(kind media.FourCC) *Group {
	for _, g := range t.Groups {
		if g.Type == kind {
			return g
		}
	}
	return nil
}

// group returns the group of a type, which it adds if need be.
func (t *Table) group(kind media.FourCC) *Group {
	g := t.findGroup(kind)
	if g == nil {
		g = &Group{Type: kind, known: map[string]int64{}}
		t.Groups = append(t.Groups, g)
	}
	return g
}

// number returns the number of an entry, which it adds if need be.
func (g *Group) number(entry []byte) int64 {
	if g.known[string(entry)] == 0 {
		// The copy lets go of the box that the entry lies in.
		g.entries = append(g.entries, slices.Clone(entry))
		g.bytes += 2*int64(len(entry)) + entryOverhead
		g.known[string(entry)] = int64(len(g.entries))
	}
	return g.known[string(entry)]
}

// GroupBytes returns roughly the memory that the groups' descriptions take.
func (t *Table) GroupBytes() (total int64) {
	for _, g := range t.Groups {
		total += g.bytes
	}
	return total
}

// HasRoomFor reports whether the table would have at most [MostGroups] types with those of some groups.
func (t *Table) HasRoomFor(groups []media.SampleGroup) bool {
	var added []media.FourCC
	for _, each := range groups {
		if t.findGroup(each.Type) == nil && !slices.Contains(added, each.Type) {
			added = append(added, each.Type)
		}
	}
	return len(t.Groups)+len(added) <= MostGroups
}

// Describe makes the groups' entries known.
func (t *Table) Describe(groups []media.SampleGroup) {
	for _, each := range groups {
		t.group(each.Type).number(each.Entry)
	}
}

// Describes reports whether the groups' entries are all known.
func (t *Table) Describes(groups []media.SampleGroup) bool {
	for _, each := range groups {
		g := t.findGroup(each.Type)
		if g == nil || g.known[string(each.Entry)] == 0 {
			return false
		}
	}
	return true
}

// WithoutSamples returns a table with only the groups' descriptions.
func (t *Table) WithoutSamples() *Table {
	empty := &Table{}
	for _, g := range t.Groups {
		empty.Groups = append(empty.Groups, &Group{Type: g.Type, entries: g.entries})
	}
	return empty
}

// Assign puts the last count samples into groups.
func (t *Table) Assign(groups []media.SampleGroup, count int64) {
	for _, each := range groups {
		g := t.group(each.Type)
		g.members.set(t.Len()-count, g.number(each.Entry), count)
	}
}

// readGroups reads the groups of the samples from first on.
func (t *Table) readGroups(boxes *box.List, first int64, fragment bool) {
	local := map[*Group][]int64{}
	for _, n := range boxes.TakeAll("sgpd") {
		r := n.ReadTable(2)
		kind := r.Code()
		if len(t.Groups) >= MostGroups && t.findGroup(kind) == nil {
			r.Unsupported("more than %d kinds of sample group", MostGroups)
			return
		}
		g := t.group(kind)
		numbers, fallback := g.readDescriptions(r)
		local[g] = numbers
		if !fragment {
			g.listed = numbers
			g.fallback = fallback
		}
	}
	for _, n := range boxes.TakeAll("sbgp") {
		r := n.ReadTable(1)
		kind := r.Code()
		if r.Version == 1 && r.U32() != 0 {
			n.Loss("the parameter of sample group %v is not carried over", kind)
		}
		// Members count only if the group has descriptions, and only in the first sbgp of its type.
		if g := t.findGroup(kind); g != nil && g.members.count <= first {
			g.readMembers(r, first, t.Len(), local[g], fragment)
		}
	}
}

// readDescriptions reads an sgpd from after its type. It returns the number of each entry, and that of the default one.
func (g *Group) readDescriptions(r *box.Reader) (numbers []int64, fallback int64) {
	var length, fallbackIndex int
	if r.Version >= 1 {
		length = r.Int() // default_length; zero means that each entry has its own
	}
	if r.Version >= 2 {
		fallbackIndex = r.Int() // default_group_description_index
	}
	count := r.Count(4, 1)
	if r.Version == 0 && count > 0 {
		// Version 0 states no lengths, so the entries are taken to be of one size.
		length = r.Len() / count
	}
	for i := 0; i < count && r.Err() == nil; i++ {
		size := length
		if size == 0 {
			size = r.Int()
		}
		numbers = append(numbers, g.number(r.Bytes(size)))
	}
	if fallbackIndex > 0 && fallbackIndex <= len(numbers) {
		fallback = numbers[fallbackIndex-1]
	}
	return numbers, fallback
}

// readMembers reads an sbgp for the samples from first up to end. local has the
// numbers of the descriptions that lie beside it.
func (g *Group) readMembers(r *box.Reader, first, end int64, local []int64, fragment bool) {
	g.members.extend(g.fallback, first-g.members.count)
	for range r.Count(4, 8) {
		count := int64(r.U32())
		index := int64(r.U32()) // counts from 1; zero is no entry
		numbers := g.listed
		if fragment && index > localEntries {
			index -= localEntries
			numbers = local
		}
		if index > int64(len(numbers)) {
			r.Malformed("sample group %v has no entry %d", g.Type, index)
			return
		}
		var number int64
		if index > 0 {
			number = numbers[index-1]
		}
		g.members.extend(number, min(count, end-g.members.count))
	}
}

func (g *Group) writeDescriptions(w *box.Writer) {
	length := len(g.entries[0])
	if slices.ContainsFunc(g.entries, func(e []byte) bool { return len(e) != length }) {
		length = 0 // each entry states its own
	}
	w.Full("sgpd", 1, 0, func() {
		w.Code(g.Type)
		w.Int(length, len(g.entries))
		for _, e := range g.entries {
			if length == 0 {
				w.Int(len(e))
			}
			w.Bytes(e)
		}
	})
}

func (g *Group) writeMembers(w *box.Writer) {
	if g.members.count > 0 {
		w.Full("sbgp", 0, 0, func() {
			w.Code(g.Type)
			writePairs(w, &g.members)
		})
	}
}
