package extension

import (
	"slices"

	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/pixfmt"
)

// PaddingIndex stands in for the component of an entry of cmpd that is padding.
const PaddingIndex = -1

// Order returns the component of each entry of the cmpd to write: the picture's own
// order if that still covers its components, else stored order.
func Order(p *media.Picture) []media.ComponentIndex {
	order := slices.Clone(p.DefinitionOrder)
	if !covers(order, len(p.Components())) {
		order = StoredOrder(p)
	}
	if p.Layout.Has(pixfmt.Padding) && !slices.Contains(order, PaddingIndex) {
		order = append(order, PaddingIndex)
	}
	return order
}

// covers reports whether an order has each of count components, and beside them only padding.
func covers(order []media.ComponentIndex, count int) bool {
	distinct := slices.Compact(slices.Sorted(slices.Values(order)))
	distinct = slices.DeleteFunc(distinct, func(c media.ComponentIndex) bool { return c == PaddingIndex })
	return len(distinct) == count && count > 0 && distinct[0] == 0 && int(distinct[count-1]) == count-1
}

// StoredOrder lists the components as the layout has them, and then the unstored ones.
func StoredOrder(p *media.Picture) []media.ComponentIndex {
	var order []media.ComponentIndex
	for _, plane := range p.Layout.PlaneIndices() {
		order = append(order, media.ComponentIndex(plane))
	}
	count := len(p.Components())
	for i := count - len(p.Unstored); i < count; i++ {
		order = append(order, media.ComponentIndex(i))
	}
	return order
}
