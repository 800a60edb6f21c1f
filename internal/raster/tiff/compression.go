package tiff

import (
	"bufio"
	"fmt"
	"io"
	"sync"

	lzwwriter "github.com/hhrutter/lzw"
	"github.com/klauspost/compress/zlib"
	"github.com/klauspost/compress/zstd"
	"golang.org/x/image/tiff/lzw"

	"github.com/uncv-go/uncv/internal/expand"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/raster/ifd"
	"github.com/uncv-go/uncv/media"
)

// compressionCode is a value of the Compression tag.
type compressionCode int64

const (
	uncompressed compressionCode = 1
	faxGroup3    compressionCode = 3
)

// compression is one way to make a segment smaller.
type compression struct {
	code compressionCode
	name string
	// open expands a segment. Without it, that is left to the codecs, or cannot be done.
	open          func(stored io.Reader) (io.ReadCloser, error)
	byCodecs      bool
	isFax, isZlib bool
	// predicts means that the Predictor tag applies.
	predicts bool
	// compress appends a segment with rows of a size. option is what users ask for it by.
	compress func(to io.Writer, segment []byte, rowSize int) error
	option   media.Compression
}

var compressions = []compression{
	{code: uncompressed, name: "none", open: openStored},
	{code: 5, name: "LZW", open: openLZW, predicts: true, compress: compressLZW, option: media.LZW},
	{
		code: 8, name: "deflate", open: openDeflate, isZlib: true, predicts: true,
		compress: compressDeflate, option: media.Zlib,
	},
	{code: 32946, name: "deflate", open: openDeflate, isZlib: true, predicts: true},
	{code: 32773, name: "PackBits", open: openPackBits, compress: compressPackBits, option: media.PackBits},
	{code: 50000, name: "zstd", open: openZstd, predicts: true, compress: compressZstd, option: media.Zstd},

	{code: 2, name: "CCITT run lengths", byCodecs: true, isFax: true},
	{code: faxGroup3, name: "CCITT Group 3", byCodecs: true, isFax: true},
	{code: 4, name: "CCITT Group 4", byCodecs: true, isFax: true},
	{code: 34925, name: "LZMA", byCodecs: true, predicts: true},

	{code: 6, name: "old-style JPEG"},
	{code: 7, name: "JPEG"},
	{code: 32766, name: "NeXT"},
	{code: 32767, name: "Sony raw"},
	{code: 32809, name: "ThunderScan"},
	{code: 32909, name: "PixarLog"},
	{code: 33003, name: "JPEG 2000"},
	{code: 33005, name: "JPEG 2000"},
	{code: 34661, name: "JBIG"},
	{code: 34676, name: "SGI LogLuv"},
	{code: 34677, name: "SGI LogLuv"},
	{code: 34712, name: "JPEG 2000"},
	{code: 34713, name: "Nikon raw"},
	{code: 34887, name: "LERC"},
	{code: 34892, name: "lossy JPEG"},
	{code: 34933, name: "PNG"},
	{code: 34934, name: "JPEG XR"},
	{code: 50001, name: "WebP"},
	{code: 50002, name: "JPEG XL"},
	{code: 52546, name: "JPEG XL"},
}

func compressionOf(tags ifd.Directory) compression {
	code := compressionCode(tags.Get(tagCompression).IntOr(int64(uncompressed)))
	for _, c := range compressions {
		if c.code == code {
			return c
		}
	}
	return compression{code: code, name: fmt.Sprintf("method %d", code)}
}

func (p *page) checkCompression() error {
	switch c := p.compression; {
	case c.open != nil:
		return nil
	case !c.byCodecs:
		return unsupported("a TIFF compressed with %s", c.name)
	case p.file.options.Decode == nil:
		return fmt.Errorf("a TIFF compressed with %s is %w", c.name, fault.ErrNeedsCodecs)
	default:
		return p.checkFax()
	}
}

func openStored(stored io.Reader) (io.ReadCloser, error) { return io.NopCloser(stored), nil }

func openLZW(stored io.Reader) (io.ReadCloser, error) {
	buffered := bufio.NewReader(stored)
	// A segment starts with the code 256. Before TIFF 6.0, its bits came in the other order.
	if start, _ := buffered.Peek(2); len(start) == 2 && start[0] == 0 && start[1]&1 == 1 {
		return nil, unsupported("the LZW of TIFF 5.0")
	}
	return lzw.NewReader(buffered, lzw.MSB, 8), nil
}

func compressLZW(to io.Writer, segment []byte, _ int) error {
	// TIFF's codes grow one step earlier than GIF's.
	const earlyChange = true
	return writeAndClose(lzwwriter.NewWriter(to, earlyChange), segment)
}

func writeAndClose(w io.WriteCloser, segment []byte) error {
	if _, err := w.Write(segment); err != nil {
		return err
	}
	return w.Close()
}

// Making a decompressor or a compressor takes longer than a small segment does, so they are kept.
var zlibReaders, zlibWriters, zstdReaders, zstdWriters sync.Pool

// pooledReader checks the checksum at the end of its segment, and goes back to its pool.
type pooledReader struct {
	io.Reader
	pool *sync.Pool
}

func (r pooledReader) Close() error {
	defer r.pool.Put(r.Reader)
	_, err := expand.Excess(r.Reader)
	return err
}

type zlibReader interface {
	io.Reader
	zlib.Resetter
}

func openDeflate(stored io.Reader) (io.ReadCloser, error) {
	if kept, isKept := zlibReaders.Get().(zlibReader); isKept {
		return pooledReader{kept, &zlibReaders}, kept.Reset(stored, nil)
	}
	fresh, err := zlib.NewReader(stored)
	return pooledReader{fresh, &zlibReaders}, err
}

func compressDeflate(to io.Writer, segment []byte, _ int) error {
	w, isKept := zlibWriters.Get().(*zlib.Writer)
	if !isKept {
		w = zlib.NewWriter(nil)
	}
	defer zlibWriters.Put(w)
	w.Reset(to)
	return writeAndClose(w, segment)
}

func openZstd(stored io.Reader) (io.ReadCloser, error) {
	if kept, isKept := zstdReaders.Get().(*zstd.Decoder); isKept {
		return pooledReader{kept, &zstdReaders}, kept.Reset(stored)
	}
	// This is the largest window that zstd's own library takes without being told to.
	const largestWindow = 128 << 20
	// With one thread it starts no goroutine, and so need not be closed.
	fresh, err := zstd.NewReader(stored, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(largestWindow))
	return pooledReader{fresh, &zstdReaders}, err
}

func compressZstd(to io.Writer, segment []byte, _ int) (err error) {
	w, isKept := zstdWriters.Get().(*zstd.Encoder)
	if !isKept {
		if w, err = zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1)); err != nil {
			return err
		}
	}
	defer zstdWriters.Put(w)
	w.Reset(to)
	return writeAndClose(w, segment)
}
