// Package isobmff has no code. The packages below it are the syntax of MP4, HEIF
// and QuickTime files, one family of boxes each, with reading beside writing:
//
//   - box: any box, read with bounds and written with its size.
//   - moviebox: the movie and its tracks.
//   - sampletable: the index of a track's samples, in fragments too.
//   - entry: sample entries for pictures, sound and timecode.
//   - picturebox: a picture's layout and labels.
//   - itembox: the items of HEIF.
//   - compression: frames compressed with deflate, zlib or brotli.
//   - rule: the rules that `check` reports on.
//   - internal/boxtest: what the tests of these packages share.
//
// Packages demux and mux make whole files out of them.
package isobmff
