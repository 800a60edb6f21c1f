package sink

import (
	"net/url"
	"os"
	"path/filepath"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/media"
)

// reference is how an output points at samples that stay in the input.
type reference struct {
	input string
	// location is the input's URL, relative to the output.
	location string
}

// newReference finds the way to the input from an output that is being written at a path.
func newReference(input, partial string, a *account.Account) (*reference, error) {
	// The output is made in a hidden folder inside the one where it will be.
	outputFolder, err := fileio.RealPath(filepath.Dir(filepath.Dir(partial)))
	if err != nil {
		return nil, err
	}
	inputFolder, err := fileio.RealPath(fileio.Folder(input))
	if err != nil {
		return nil, err
	}
	relative, err := filepath.Rel(outputFolder, filepath.Join(inputFolder, filepath.Base(input)))
	if err != nil {
		return nil, err
	}
	if !filepath.IsLocal(relative) {
		a.Note("the input is outside the output's folder, so readers must be allowed to follow the reference")
	}
	location := url.URL{Path: filepath.ToSlash(relative)}
	return &reference{input: input, location: location.String()}, nil
}

// reaches reports whether data is bytes of the input file. A nil reference reaches nothing.
func (r *reference) reaches(data media.Data) bool {
	file, isFile := data.Source.(*os.File)
	return r != nil && isFile && file.Name() == r.input
}
