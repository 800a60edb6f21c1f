package fits

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/uncv-go/uncv/media"
)

// unit is a header and the data that follows it. The first of a file is the primary one, and the rest are extensions.
type unit struct {
	// id counts from 1, where FITS programs count from 0.
	id     media.ItemID
	header header
	// bitpix is the bits of a value, and is negative for floats.
	bitpix int
	// axes have the length of a row first.
	axes []int64
	data media.Data
}

// readUnits also returns what follows the last unit.
func readUnits(data media.Data, limits media.Limits) (units []*unit, rest media.Data, err error) {
	var headerBytes int64
	checkSize := func(size int64) error { return limits.Check(media.LimitMetadataBytes, headerBytes+size) }
	for rest = data; ; {
		u := &unit{id: media.ItemID(len(units) + 1)}
		var size int64
		if u.header, size, err = readHeader(rest, checkSize); err != nil {
			return nil, rest, err
		}
		headerBytes += size
		if err := u.findData(rest.Slice(size, rest.Size-size)); err != nil {
			return nil, rest, err
		}
		units = append(units, u)
		// Some writers do not fill the last block.
		size = min(size+(u.data.Size+blockSize-1)/blockSize*blockSize, rest.Size)
		rest = rest.Slice(size, rest.Size-size)

		const extensionStart = "XTENSION"
		next, err := rest.Slice(0, min(int64(len(extensionStart)), rest.Size)).Bytes()
		if err != nil || len(next) == 0 || !bytes.HasPrefix([]byte(extensionStart), next) {
			return units, rest, err
		}
	}
}

// findData works out the size of the unit's data, with which the rest of the file starts.
func (u *unit) findData(rest media.Data) error {
	u.bitpix, _ = strconv.Atoi(u.header.text("BITPIX")) // none is zero
	if !slices.Contains([]int{8, 16, 32, 64, -32, -64}, u.bitpix) {
		return fmt.Errorf("%w: the FITS keyword BITPIX is %q", media.ErrMalformed, u.header.text("BITPIX"))
	}
	if err := u.readAxes(); err != nil {
		return err
	}
	values, err := u.countValues()
	if err != nil {
		return err
	}
	size := product(values, int64(u.valueSize()))
	if size > rest.Size {
		return fmt.Errorf("%w: the FITS data needs %d bytes, and has %d", media.ErrTruncated, size, rest.Size)
	}
	u.data = rest.Slice(0, size)
	return nil
}

func (u *unit) readAxes() error {
	const mostAxes = 999
	count, err := u.header.count("NAXIS")
	if err != nil {
		return err
	}
	if count > mostAxes {
		return fmt.Errorf("%w: the FITS data has %d axes", media.ErrMalformed, count)
	}
	for n := range count {
		length, err := u.header.count(fmt.Sprint("NAXIS", n+1))
		if err != nil {
			return err
		}
		u.axes = append(u.axes, length)
	}
	return nil
}

func (u *unit) countValues() (int64, error) {
	axes := u.axes
	switch {
	case len(axes) == 0:
		return 0, nil
	case u.hasGroups():
		axes = axes[1:]
	case u.isArray():
		return product(axes...), nil
	}
	// Tables have a heap, and groups have parameters.
	more, moreErr := u.header.count("PCOUNT")
	groups, groupsErr := u.header.count("GCOUNT")
	values := product(axes...)
	return product(groups, values+min(more, math.MaxInt64-values)), cmp.Or(moreErr, groupsErr)
}

// product stops at the largest number, which no file is long enough for.
func product(factors ...int64) int64 {
	if slices.Contains(factors, 0) {
		return 0
	}
	result := int64(1)
	for _, factor := range factors {
		if result > math.MaxInt64/factor {
			return math.MaxInt64
		}
		result *= factor
	}
	return result
}

func (u *unit) valueSize() int { return max(u.bitpix, -u.bitpix) / 8 }

func (u *unit) hasGroups() bool {
	return u.header.text("GROUPS") == "T" && len(u.axes) > 0 && u.axes[0] == 0
}

// isArray reports whether the data is that of an image, though it may be empty.
func (u *unit) isArray() bool {
	return u.id == 1 && !u.hasGroups() || u.header.text("XTENSION") == "IMAGE"
}

func (u *unit) isTileCompressed() bool { return u.header.text("ZIMAGE") == "T" }

// isImage is also true of an image that cannot be read.
func (u *unit) isImage() bool { return u.isArray() && u.data.Size > 0 || u.isTileCompressed() }

// role says what the unit is, with its name if it has one.
func (u *unit) role() string {
	role := "table"
	switch {
	case u.isImage():
		role = "image"
	case u.isArray():
		role = "header"
	case u.hasGroups():
		role = "random groups"
	}
	if name := u.header.text("EXTNAME"); name != "" {
		role += " " + name
	}
	return role
}
