package launch

import (
	"bytes"
	"debug/elf"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/uncv-go/uncv/media"
)

// binary is what the headers of a program or a library say.
type binary struct {
	processor processor
	// hasLoader is false for a static program, into which nothing can be preloaded.
	hasLoader bool
	// libavformat is the name of the one that it links, if any.
	libavformat string
}

type processor struct {
	class   elf.Class
	machine elf.Machine
}

func readBinary(path string) (binary, error) {
	file, err := elf.Open(path)
	if err != nil {
		return binary{}, err
	}
	defer func() { _ = file.Close() }() // nothing was written
	b := binary{processor: processor{file.Class, file.Machine}}
	b.hasLoader = slices.ContainsFunc(file.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP })
	needed, err := file.ImportedLibraries()
	for _, library := range needed {
		if name := filepath.Base(library); strings.HasPrefix(name, "libavformat") {
			b.libavformat = name
		}
	}
	return b, err
}

func isELF(path string) bool {
	_, err := readBinary(path)
	return err == nil
}

// usesFFmpeg matches the names of programs that are known to, such as ffmpeg, ffprobe7 and mpv-static.
var usesFFmpeg = regexp.MustCompile(`^(ffmpeg|ffprobe|ffplay|mpv)([-_.\d]|$)`)

// check refuses a program whose FFmpeg the plugin cannot reach. Of most others, it cannot know what they will load.
func (p *plugin) check(path string, warn func(media.Warning)) error {
	program, err := readBinary(path)
	if err != nil {
		return nil // a script
	}
	isKnown := usesFFmpeg.MatchString(filepath.Base(path))
	refuse := func(format string, args ...any) error {
		return fmt.Errorf("%w: %s %s", ErrCannotHelp, path, fmt.Sprintf(format, args...))
	}
	switch {
	case program.libavformat != "" && program.libavformat != p.library.libavformat:
		return refuse("uses another version of FFmpeg: it links %s, and libuncv was built for %s",
			program.libavformat, p.library.libavformat)
	case program.libavformat != "" && program.processor != p.library.processor:
		return refuse("is for another kind of processor than libuncv")
	case program.libavformat != "":
		return nil
	case isKnown && !program.hasLoader || containsLibavformat(path):
		return refuse("has FFmpeg linked in statically")
	case isKnown:
		warn(media.Warning{Message: fmt.Sprintf(
			"%s does not link %s; if its FFmpeg is static or in a sandbox, exec cannot work, but serve can",
			path, p.library.libavformat)})
	}
	return nil
}

// containsLibavformat looks among a program's constants for a message of avformat_open_input.
func containsLibavformat(path string) bool {
	file, err := elf.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // nothing was written
	constants := file.Section(".rodata")
	// In one piece, the words would be found in this program too.
	message := strings.Join([]string{"Format not", "on whitelist"}, " ")
	return constants != nil && contains(constants.Open(), []byte(message))
}

// contains searches a stream with little memory.
func contains(r io.Reader, text []byte) bool {
	window := make([]byte, 256<<10)
	for kept := 0; ; kept = copy(window, window[len(window)-len(text):]) {
		n, err := io.ReadFull(r, window[kept:])
		if bytes.Contains(window[:kept+n], text) {
			return true
		}
		if err != nil {
			return false
		}
	}
}
