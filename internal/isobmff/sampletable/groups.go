package sampletable

import (
	"slices"

	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/media"
)

// Group is one type of sample group.
type Group struct {
	Type    media.FourCC
	entries [][]byte
	known   map[string]int64
	// members holds an entry's place plus one, or zero for no entry.
	members runs
	// listed maps the indices of stbl's descriptions to members' values.
	listed   []int64
	fallback int64
}

// localEntries is added to indices into a fragment's own descriptions.
const localEntries = 0x10000

// mostGroups bounds the work done per sample.
const mostGroups = 16

// Member returns sample n's entry and its number, or zero if it has none.
func (g *Group) Member(n int64) (entry []byte, number int64) {
	if number, _, _ = g.members.at(n); n >= g.members.count {
		number = g.fallback
	}
	if number == 0 {
		return nil, 0
	}
	return g.entries[number-1], number
}

func (t *Table) group(kind media.FourCC) *Group {
	i := slices.IndexFunc(t.Groups, func(g *Group) bool { return g.Type == kind })
	if i < 0 {
		i, t.Groups = len(t.Groups), append(t.Groups, &Group{Type: kind, known: map[string]int64{}})
	}
	return t.Groups[i]
}

func (g *Group) number(entry []byte) int64 {
	if g.known[string(entry)] == 0 {
		g.entries = append(g.entries, entry)
		g.known[string(entry)] = int64(len(g.entries))
	}
	return g.known[string(entry)]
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
		if !slices.ContainsFunc(t.Groups, func(g *Group) bool { return g.Type == each.Type && g.known[string(each.Entry)] != 0 }) {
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
		if len(t.Groups) >= mostGroups {
			r.Unsupported("more than %d kinds of sample group", mostGroups)
			return
		}
		g := t.group(kind)
		numbers, fallback := g.readDescriptions(r)
		if local[g] = numbers; !fragment {
			g.listed, g.fallback = numbers, fallback
		}
	}
	for _, n := range boxes.TakeAll("sbgp") {
		r := n.ReadTable(1)
		kind := r.Code()
		if r.Version == 1 && r.U32() != 0 {
			n.Loss("the parameter of sample group %v is not carried over", kind)
		}
		if i := slices.IndexFunc(t.Groups, func(g *Group) bool { return g.Type == kind }); i >= 0 && t.Groups[i].members.count <= first {
			t.Groups[i].readMembers(r, first, t.Len(), local[t.Groups[i]], fragment)
		}
	}
}

func (g *Group) readDescriptions(r *box.Reader) (numbers []int64, fallback int64) {
	var length, fallbackIndex int
	if r.Version >= 1 {
		length = r.Int()
	}
	if r.Version >= 2 {
		fallbackIndex = r.Int()
	}
	count := r.Count(4, 1)
	if r.Version == 0 && count > 0 {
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

func (g *Group) readMembers(r *box.Reader, first, end int64, local []int64, fragment bool) {
	g.members.extend(g.fallback, first-g.members.count)
	for range r.Count(4, 8) {
		count, index, numbers := int64(r.U32()), int64(r.U32()), g.listed
		if fragment && index > localEntries {
			index, numbers = index-localEntries, local
		}
		if index > int64(len(numbers)) {
			r.Malformed("sample group %v has no entry %d", g.Type, index)
			return
		}
		if index > 0 {
			index = numbers[index-1]
		}
		g.members.extend(index, min(count, end-g.members.count))
	}
}

func (g *Group) writeDescriptions(w *box.Writer) {
	length := len(g.entries[0])
	if slices.ContainsFunc(g.entries, func(e []byte) bool { return len(e) != length }) {
		length = 0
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
