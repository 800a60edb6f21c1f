// Package media has the types that every other package uses: pictures and their
// labels, tracks, samples, items, limits and kinds of error.
//
// Its types are plain data. Values that a reader returns may be shared between
// frames and goroutines, so copy one before changing it.
package media
