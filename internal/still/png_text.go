package still

import (
	"bytes"
	"compress/zlib"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"

	"github.com/uncv-go/uncv/internal/exif"
	"github.com/uncv-go/uncv/media"
)

// textStamp matches the keywords with which a program tells of itself, of its settings or of the file's dates.
var textStamp = regexp.MustCompile(`(?i)^(software|date:(create|modify|timestamp)|jpeg:(colorspace|sampling-factor))$`)

// text reads a chunk of any of the three kinds.
func (p *pngReading) text(name string, content []byte) (err error) {
	c := bigEndian(content)
	keyword := textOf([]byte(c.terminated()))
	isCompressed := name == "zTXt"
	switch name {
	case "zTXt":
		c.take(1) // the method
	case "iTXt":
		isCompressed = c.u8() != 0
		c.take(1)
		if language := c.terminated(); language != "" && keyword != xmpKeyword {
			keyword += "-" + language
		}
		c.terminated() // the keyword in that language
	}
	value := c.rest
	if isCompressed {
		value, err = p.expand(value)
	}
	switch {
	case errors.Is(err, media.ErrLimit):
		return fmt.Errorf("the text %q: %w", keyword, err)
	case err != nil || c.isCut:
		p.dropsBytes(fmt.Sprintf("the PNG chunk %q that cannot be read", name), content)
	default:
		p.takeText(keyword, value)
	}
	return nil
}

// expand counts the bytes before it keeps them, because a small chunk can give very many.
func (p *pngReading) expand(compressed []byte) ([]byte, error) {
	expandTo := func(to io.Writer) (int64, error) {
		z, err := zlib.NewReader(bytes.NewReader(compressed))
		if err != nil {
			return 0, err
		}
		return io.Copy(to, io.LimitReader(z, p.limits.Max(media.LimitMetadataBytes)-p.expanded+1))
	}
	size, err := expandTo(io.Discard)
	if over := p.limits.Check(media.LimitMetadataBytes, p.expanded+size); over != nil {
		return nil, over
	}
	var text bytes.Buffer
	if err == nil {
		_, err = expandTo(&text)
	}
	p.expanded += size
	return text.Bytes(), err
}

const xmpKeyword = "XML:com.adobe.xmp"

func (p *pngReading) takeText(keyword string, value []byte) {
	kind, isProfile := strings.CutPrefix(keyword, "Raw profile type ")
	switch {
	case keyword == xmpKeyword:
		p.takeXMP(value)
	case isProfile && p.takeProfile(strings.ToLower(kind), rawProfile(string(value))):
	case textStamp.MatchString(keyword), commentStamp.Match(value):
	default:
		p.addTag(keyword, textOf(value))
	}
}

// takeProfile reports whether a block that ImageMagick has stored as a text has a better place.
func (p *pngReading) takeProfile(kind string, content []byte) bool {
	isPress := kind == "iptc" || kind == "8bim"
	switch {
	case len(content) == 0:
		return false
	case kind == "exif", kind == "app1" && bytes.HasPrefix(content, []byte(exifMark)):
		p.takeExif(content)
	case kind == "xmp":
		p.takeXMP(content)
	case !isPress || p.press != nil:
		return false
	case bytes.HasPrefix(content, []byte("8BIM")):
		p.press = exif.Resources(content).Fields()
	default:
		p.press = exif.IPTC(content)
	}
	return true
}

// rawProfile decodes a name, a length and lines of hexadecimal digits. It returns nil for any other text.
func rawProfile(text string) []byte {
	const wordsBefore = 2
	words := strings.Fields(text)
	content, err := hex.DecodeString(strings.Join(words[min(wordsBefore, len(words)):], ""))
	if err != nil {
		return nil
	}
	return content
}
