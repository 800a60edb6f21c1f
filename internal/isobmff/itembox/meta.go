// Package itembox reads and writes the meta box of a HEIF file.
package itembox

import (
	"github.com/uncv-go/uncv/internal/isobmff/box"
	"github.com/uncv-go/uncv/internal/isobmff/moviebox"
	"github.com/uncv-go/uncv/media"
)

// Method is what an item's extents count from.
type Method uint8

// The construction methods.
const (
	InFile Method = iota
	InItemData
	InOtherItem
)

// Extent is a range of an item's source. A size of zero means all the rest.
type Extent struct{ Offset, Size int64 }

// Item is an item and the place of its data.
type Item struct {
	media.Item
	Method Method
	// Source counts from 1 into the data references; zero is the file itself.
	Source  int
	Extents []Extent

	// Node is the item's infe, and Nodes its properties. Both are for reading only.
	Node      box.Node
	Nodes     []box.Node
	Protected bool
}

// Meta is the content of a meta box.
type Meta struct {
	Items   []*Item
	Sources []moviebox.Source
	// Data is the payload of idat.
	Data media.Data
	Rest []media.Box
}

// hiddenFlag is the flag of infe for an item that is not to be shown.
const hiddenFlag = 1

// wideIndexFlag is the flag of ipma for associations of two bytes, not one.
const wideIndexFlag = 1

// uriItem is the type of an item whose content is named by a URI.
const uriItem = "uri "

// hasContentType reports whether the infe of a type of item goes on after the name.
func hasContentType(t media.FourCC) bool { return t == media.ItemMIME || t == uriItem }
