package transcode

import (
	"cmp"
	"net/url"
	"os"
	"path/filepath"
)

func (s *boxSink) locateInput() error {
	resolve := func(path string) (string, error) {
		path, err := filepath.Abs(path)
		if err != nil {
			return "", err
		}
		return filepath.EvalSymlinks(path)
	}
	from, fromErr := resolve(filepath.Dir(s.folder))
	to, toErr := resolve(filepath.Dir(s.input))
	relative, err := filepath.Rel(from, filepath.Join(to, filepath.Base(s.input)))
	if !filepath.IsLocal(relative) {
		s.note("the input is outside the output's folder, so readers must be allowed to follow the reference")
	}
	s.location = (&url.URL{Path: filepath.ToSlash(relative)}).String()
	return cmp.Or(fromErr, toErr, err)
}

// isInPlace reports whether a unit's data is bytes of the input file.
func (s *boxSink) isInPlace(u *unit) bool {
	file, ok := u.Data.Source.(*os.File)
	return ok && file.Name() == s.input
}
