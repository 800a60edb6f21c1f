package plan

import "github.com/uncv-go/uncv/internal/fault"

// checkNamedPattern refuses a Bayer layout whose name would be untrue of the picture.
func (d *Draft) checkNamedPattern() error {
	asked := d.Request.Layout
	if asked == nil || asked.NamedPattern == "" || d.Picture.Pattern == nil {
		return nil
	}
	if has := d.Picture.PatternText(); has != asked.NamedPattern {
		return fault.WrongOptions(
			"the layout's name says %s, but the picture's filter pattern is %s; the layout %v keeps it",
			asked.NamedPattern, has, asked)
	}
	return nil
}
