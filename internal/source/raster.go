package source

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/uncv-go/uncv/internal/account"
	"github.com/uncv-go/uncv/internal/codec"
	"github.com/uncv-go/uncv/internal/fault"
	"github.com/uncv-go/uncv/internal/fileio"
	"github.com/uncv-go/uncv/internal/raster"
	"github.com/uncv-go/uncv/internal/raster/dpx"
	"github.com/uncv-go/uncv/internal/raster/fits"
	"github.com/uncv-go/uncv/internal/raster/npy"
	"github.com/uncv-go/uncv/internal/raster/pnm"
	"github.com/uncv-go/uncv/internal/raster/tiff"
	"github.com/uncv-go/uncv/media"
)

// rasterFormats are the image formats that need no codecs.
var rasterFormats = []raster.Format{
	tiff.Format,
	dpx.Format,
	npy.Format,
	fits.Format,
	pnm.Format,
}

// ImageFile is what is known of an input in one of the formats of package raster.
type ImageFile struct {
	Format raster.Format
	// Size is the bytes of the file, or of all those of a sequence.
	Size int64
	// Images are those of the first file, if not all of them are frames.
	Images []raster.Image
}

// rasterFormat is an image file in one of rasterFormats, or a numbered sequence of them.
type rasterFormat struct{}

func (rasterFormat) open(ctx context.Context, o *opening) error {
	// Only its name tells FFmpeg's file of Y'CbCr planes from a grey PGM.
	if fileio.Extension(o.Name) == "pgmyuv" {
		return errOtherFormat
	}
	options := raster.Options{Limits: o.options.Limits, Item: o.options.Item, Salvage: o.options.Salvage}
	if o.options.Codecs != nil {
		options.Decode = func(file []byte) ([]byte, error) { return decodeImage(ctx, &o.options, file) }
	}
	open := o.openImageFile
	if o.Input.numbered {
		open = o.openImageSequence
	}
	err := open(options)
	if errors.Is(err, fault.ErrNeedsCodecs) && o.options.Codecs != nil {
		return errOtherFormat
	}
	return err
}

func (o *opening) openImageFile(options raster.Options) error {
	head, err := o.Input.Head(raster.HeadSize)
	if err != nil {
		return err
	}
	format, err := recogniseImage(head)
	if err != nil {
		return err
	}
	if err := o.Input.Spool(); err != nil {
		return err
	}
	file, err := readImageFile(format, o.Input.Data, options)
	if err != nil {
		return err
	}
	_, err = o.addImageFile(format, file, file.Frames)
	return err
}

// recogniseImage returns the format of a file that starts with some bytes, or errOtherFormat.
func recogniseImage(head []byte) (raster.Format, error) {
	i := slices.IndexFunc(rasterFormats, func(f raster.Format) bool { return f.Recognises(head) })
	if i < 0 {
		return raster.Format{}, errOtherFormat
	}
	return rasterFormats[i], nil
}

func readImageFile(format raster.Format, data media.Data, options raster.Options) (*raster.File, error) {
	file, err := format.Read(data, options)
	if err != nil {
		return nil, err
	}
	isTheOnlyOne := options.Item == 1 && file.Frames == 1
	if options.Item != 0 && len(file.Images) == 0 && !isTheOnlyOne {
		return nil, fmt.Errorf("there is no item %d", options.Item)
	}
	return file, nil
}

// addImageFile fills in the source from the headers of a file, which is the first of so many frames.
func (o *opening) addImageFile(format raster.Format, file *raster.File, frames int64) (*rasterReader, error) {
	rate := o.options.rate()
	if !isRate(o.options.Rate) && isRate(file.Rate) {
		rate = file.Rate
	}
	r := &rasterReader{frame: file.Frame, limits: o.options.Limits}
	first, _, err := r.describe(0)
	if err != nil {
		return nil, err
	}
	r.stream = timelessStream(first, format.Name, rate)
	if track := o.options.Track; track != 0 && track != r.stream.ID {
		return nil, fmt.Errorf("there is no video track %d", track)
	}
	r.stream.Frames = frames
	r.stream.Index = r
	r.stream.Timeless = !isRate(o.options.Rate) && !isRate(file.Rate)
	r.stream.Unlabelled = file.Unlabelled
	r.stream.ForeignLayout = true
	r.stream.Padding = AddedPadding
	o.add(r, r.stream)
	o.Main = r.stream
	o.ImageFile = &ImageFile{Format: format, Size: o.Input.Data.Size, Images: file.Images}
	o.ItemsOmitted = o.options.Item != 0

	if r.stream.Timeless && frames > 1 && o.request.Extent != MainPictureOnly {
		o.account.Note("the input states no frame rate, so %v frames a second is assumed", rate)
	}
	o.warnOfImage(file)
	o.takeTags(file.Header)
	o.holdOtherImages(file.Images)
	o.addMetadata(file.Metadata)
	for _, extra := range file.Extras {
		o.extras.hold(extra)
	}
	return r, nil
}

func isRate(r media.Rational) bool { return r.Num > 0 && r.Den > 0 }

func (o *opening) warnOfImage(file *raster.File) {
	for _, w := range file.Warnings {
		// What the reader does not carry is no loss to a job that wants only the picture.
		if o.request.Extent == MainPictureOnly && w.Subject != media.SubjectValues {
			w.Loss = false
		}
		if w.Subject == media.SubjectValues {
			w.Track = o.Main.ID
		}
		o.account.Warn(w)
	}
}

// takeTags gives the source the tags and the timecode of a header.
func (o *opening) takeTags(header raster.Header) {
	o.FileTags = slices.Clone(header.Tags)
	if header.Timecode != "" {
		o.FileTags = append(o.FileTags, media.Tag{Key: codec.TimecodeTag, Value: header.Timecode})
	}
	o.Movie.Tags = o.FileTags
	o.Timecode = takeTimecode(&o.Movie, o.Main.Rate)
	if o.Timecode == nil {
		return
	}
	// An image's timecode is a time of day, unless it is past the end of one already.
	ofADay := *o.Timecode.Format
	ofADay.WrapsAt24Hours = true
	if ofADay.Format(o.Timecode.Frame) == o.Timecode.String() {
		o.Timecode.Format = &ofADay
	}
}

// holdOtherImages lists the pictures of a file that are not frames. No output takes them along.
func (o *opening) holdOtherImages(images []raster.Image) {
	if o.ItemsOmitted {
		return
	}
	for _, image := range images {
		if image.IsFrame {
			continue
		}
		what := cmp.Or(image.Role, "image")
		if p := image.Picture; p != nil {
			what += fmt.Sprintf(", %dx%d", p.Unpadded().Dx(), p.Unpadded().Dy())
		}
		name := fmt.Sprintf("item %d (%s)", image.ID, what)
		o.extras.hold(media.Extra{Kind: media.ExtraAttachment, Name: name})
		o.extras.list[len(o.extras.list)-1].Image = o.checkedImage(image)
	}
}

// checkedImage returns the pixels of a picture, or nil if they cannot be read within the limits.
func (o *opening) checkedImage(listed raster.Image) func() (raster.Frame, error) {
	if listed.Frame == nil || checkPicture(listed.Picture, o.options.Limits) != nil {
		return nil
	}
	return listed.Frame
}

// addMetadata makes items of Exif and the like, which describe a main picture that is not an item itself.
func (s *Source) addMetadata(blocks []raster.Metadata) {
	// Some readers want the items in the order of their IDs, and the picture comes first.
	s.mainID = 1
	// The others go on from those by which the user chooses an image.
	last := s.mainID
	if s.ImageFile != nil {
		for _, image := range s.ImageFile.Images {
			last = max(last, image.ID)
		}
	}
	for _, block := range blocks {
		last++
		info := media.Item{ID: last, Type: block.Type, ContentType: block.ContentType}
		s.Items = append(s.Items, &Item{Item: info, Data: media.DataOf(block.Data)})
	}
	for _, item := range s.Items {
		item.References = []media.ItemReference{{Type: "cdsc", Items: []media.ItemID{s.MainItemID()}}}
	}
}

// MainItemID returns the ID by which other items refer to the main picture. If that is no item, none has this ID.
func (s *Source) MainItemID() media.ItemID {
	if s.MainItem != nil {
		return s.MainItem.ID
	}
	if s.mainID != 0 {
		return s.mainID
	}
	var last media.ItemID
	for _, item := range s.Items {
		last = max(last, item.ID)
	}
	return last + 1
}

// decodeImage has the codecs decode an image file that is in memory. Many goroutines may call it.
func decodeImage(ctx context.Context, options *Options, file []byte) ([]byte, error) {
	// The caller cannot pass a warning on, so a change of values is an error.
	losses := account.Unheard()
	decoder, err := options.Codecs.Decode(ctx, codec.DecodeRequest{
		Name:        codec.MadeFileName,
		Reader:      bytes.NewReader(file),
		PictureOnly: true,
		Limits:      options.Limits,
		Threads:     1,
		Warn:        losses.Warn,
	})
	if err != nil {
		return nil, err
	}
	defer func() { _ = decoder.Close() }() // nothing was written
	_, packet, err := decoder.Next()
	if errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%w: the decoder gives no picture", media.ErrMalformed)
	}
	if err != nil {
		return nil, err
	}
	for _, w := range losses.Warnings() {
		if w.Loss && w.Subject == media.SubjectValues {
			return nil, fmt.Errorf("%w: %s", media.ErrUnsupported, w.Message)
		}
	}
	return packet.Data.Bytes()
}
