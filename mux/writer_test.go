package mux_test

import (
	"bytes"
	"compress/flate"
	"compress/zlib"
	"errors"
	"image"
	"io"
	"slices"
	"testing"

	"github.com/Eyevinn/mp4ff/mp4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
	"github.com/uncv-go/uncv/mux"
	"github.com/uncv-go/uncv/pixfmt"
)

func TestAnotherReaderFindsTheSamples(t *testing.T) {
	samples := [][]byte{kit.Noise(1, 4), kit.Noise(2, 4), kit.Noise(3, 8)}
	durations := []uint32{10, 25, 10}
	descriptions := []*media.Description{{Picture: greyPicture(2)}, {Picture: greyPicture(4)}}
	fill := func(w *mux.Writer) error {
		track, err := w.AddTrack(media.Track{
			Timescale:    600,
			Language:     "deu",
			Descriptions: descriptions,
			Edits: []media.Edit{
				{Duration: 5, MediaTime: media.EmptyEdit, Rate: media.NormalRate},
				{Duration: 35, MediaTime: 10, Rate: media.NormalRate},
			},
		})
		for i := 0; i < len(samples) && err == nil; i++ {
			sample := media.Sample{Description: descriptions[i/2], Duration: durations[i]}
			err = track.WritePacket(media.Packet{Sample: sample, Data: media.DataOf(samples[i])})
		}
		return err
	}
	file := write(t, mux.Options{}, fill)
	theirs, err := mp4.DecodeFile(bytes.NewReader(file))
	require.NoError(t, err)
	trak := theirs.Moov.Trak
	assert.Equal(t, "deu", trak.Mdia.Mdhd.GetLanguage())
	assert.Equal(t, []mp4.ElstEntry{
		{SegmentDuration: 5, MediaTime: -1, MediaRateInteger: 1},
		{SegmentDuration: 35, MediaTime: 10, MediaRateInteger: 1},
	}, trak.Edts.Elst[0].Entries)
	assert.Len(t, trak.Mdia.Minf.Stbl.Stsd.Children, 2)
	for i, want := range samples {
		ranges, err := trak.GetRangesForSampleInterval(uint32(i+1), uint32(i+1))
		require.NoError(t, err)
		assert.Equal(t, want, file[ranges[0].Offset:][:ranges[0].Size])
		assert.Equal(t, durations[i], trak.Mdia.Minf.Stbl.Stts.GetDur(uint32(i+1)))
	}
	last, err := open(t, file).Tracks[0].Packet(2)
	require.NoError(t, err)
	assert.Equal(t, 4, last.Description.Picture.Width)

	var stream bytes.Buffer
	w := mux.NewFragmentWriter(&stream, mux.Options{})
	require.NoError(t, errors.Join(fill(w), w.Close()))
	theirs, err = mp4.DecodeFile(&stream)
	require.NoError(t, err)
	var data [][]byte
	var times []uint64
	for _, fragment := range theirs.Segments[0].Fragments {
		full, err := fragment.GetFullSamples(theirs.Init.Moov.Mvex.Trex)
		require.NoError(t, err)
		for _, s := range full {
			data = append(data, s.Data)
			times = append(times, s.DecodeTime)
		}
	}
	assert.Equal(t, samples, data)
	assert.Equal(t, []uint64{0, 10, 35}, times)
}

func TestFieldOrdersMapToFielAndIlce(t *testing.T) {
	for _, c := range []struct {
		fields     media.Fields
		fiel, ilce string
	}{
		{media.Fields{Scan: media.Progressive}, "0100", ""},
		{media.Fields{Scan: media.Interlaced}, "0209", "60"},
		{media.Fields{Scan: media.Interlaced, BottomFirst: true}, "020e", "68"},
		{media.Fields{Scan: media.Interlaced, Separate: true}, "0201", "40"},
		{
			media.Fields{Scan: media.Interlaced, Separate: true, BottomStoredFirst: true, BottomFirst: true},
			"0206", "58",
		},
	} {
		d := &media.Description{Picture: media.NewPicture(pixfmt.MustParse("2vuy"), 2, 2)}
		d.Picture.Fields = c.fields
		mov := oneSample(t, mux.QuickTime, d, make([]byte, 8))
		iso := oneSample(t, mux.MP4, d, make([]byte, 8))
		assert.True(t, bytes.Contains(mov, kit.Box("fiel", kit.Hex(c.fiel))))
		assert.Equal(t, c.fields, open(t, mov).Tracks[0].Picture().Fields)
		description := slices.Concat([]byte("ilce"), kit.U32(1, 1), kit.Hex(c.ilce))
		assert.Equal(t, c.ilce != "", bytes.Contains(iso, description), c.ilce)
		assert.Equal(t, c.ilce == "", bytes.Contains(iso, kit.Box("fiel", kit.Hex(c.fiel))), c.ilce)
		assert.Equal(t, c.fields, open(t, iso).Tracks[0].Picture().Fields)
	}
}

// pcmFlavours returns each kind of value in both byte orders, at a low and a high rate, in stereo and in 5.1.
func pcmFlavours() []media.Sound {
	var flavours []media.Sound
	for _, s := range []media.Sound{
		{Bits: 8},
		{Bits: 8, Unsigned: true},
		{Bits: 16},
		{Bits: 24},
		{Bits: 32},
		{Bits: 32, Float: true},
		{Bits: 64, Float: true},
	} {
		for _, littleEndian := range []bool{false, true} {
			for _, rate := range []float64{48000, 96000} {
				for _, speakers := range [][]media.Speaker{{1, 0}, {2, 0, 1, 4, 5, 3}} {
					s.LittleEndian = littleEndian && s.Bits > 8
					s.Rate = rate
					s.Speakers = speakers
					s.Channels = len(speakers)
					flavours = append(flavours, s)
				}
			}
		}
	}
	return flavours
}

func TestEveryPCMFlavourSurvivesBothFormats(t *testing.T) {
	for _, s := range pcmFlavours() {
		for _, format := range []mux.Format{mux.MP4, mux.QuickTime} {
			file := oneSample(t, format, &media.Description{Sound: &s}, make([]byte, s.FrameSize()))
			assert.Equal(t, &s, open(t, file).Tracks[0].Descriptions[0].Sound)
		}
	}
	stereo := &media.Sound{Rate: 48000, Channels: 2, Bits: 24, LittleEndian: true, Speakers: []media.Speaker{0, 1}}
	file := oneSample(t, mux.MP4, &media.Description{Sound: stereo}, make([]byte, 6))
	ipcm := kit.Sound("ipcm", 2, 24, 48000, kit.Full("pcmC", []byte{1, 24}), kit.Full("chnl", []byte{1, 0, 0, 1}))
	assert.True(t, bytes.Contains(file, ipcm))

	// FFmpeg 7.1 refuses a whole file that has ipcm of 8 bits.
	file = oneSample(t, mux.MP4, &media.Description{Sound: &media.Sound{Rate: 8000, Channels: 1, Bits: 8}}, []byte{0})
	assert.Equal(t, media.FourCC("twos"), open(t, file).Tracks[0].Coding())
}

func TestAFileOverFourGibibytes(t *testing.T) {
	const frames, frameSize = 900, 5120 * 1080
	var file kit.Sparse
	w := mux.NewWriter(&file, mux.Options{})
	track, err := w.AddVideoTrack(media.NewPicture(pixfmt.MustParse("v210"), 1920, 1080), 1<<30)
	require.NoError(t, err)
	for n := range frames {
		slot, err := track.Reserve(media.Sample{Duration: 1 << 25, Size: frameSize})
		require.NoError(t, err)
		_, err = slot.WriteAt(kit.U32(n), frameSize-4)
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	theirs, err := mp4.DecodeFile(io.NewSectionReader(&file, 0, file.Size), mp4.WithDecodeMode(mp4.DecModeLazyMdat))
	require.NoError(t, err)
	assert.EqualValues(t, int64(frames<<25), theirs.Moov.Trak.Mdia.Mdhd.Duration)
	offset := theirs.Moov.Trak.Mdia.Minf.Stbl.Co64.ChunkOffset[frames-1]
	mark, err := media.Data{Source: &file, Offset: int64(offset) + frameSize - 4, Size: 4}.Bytes()
	require.NoError(t, err)
	assert.Equal(t, kit.U32(frames-1), mark)
}

func TestCompressedTilesAreStandardStreams(t *testing.T) {
	data := bytes.Repeat([]byte("tile one tile two "), 8)
	for compression, expand := range map[media.Compression]func(io.Reader) io.Reader{
		media.Deflate: func(r io.Reader) io.Reader { return flate.NewReader(r) },
		media.Zlib: func(r io.Reader) io.Reader {
			z, err := zlib.NewReader(r)
			require.NoError(t, err)
			return z
		},
		media.Brotli: nil,
	} {
		file := write(t, mux.Options{Format: mux.HEIF}, func(w *mux.Writer) error {
			p := media.NewPicture(pixfmt.MustParse("M8:tiles=2x1"), 24, 6)
			_, err := w.AddItem(media.Item{Picture: p, Compression: compression}, media.DataOf(data))
			return err
		})
		stored, err := open(t, file).Items[0].Data()
		require.NoError(t, err)
		back, err := stored.Bytes()
		require.NoError(t, err)
		assert.Equal(t, data, back)
		assert.True(t, bytes.Contains(file, kit.Full("cmpC", []byte(compression), []byte{2})))
		if expand != nil {
			first, err := io.ReadAll(expand(bytes.NewReader(file[bytes.Index(file, []byte("mdat"))+4:])))
			require.NoError(t, err)
			assert.Equal(t, data[:72], first)
		}
	}
}

func TestGroupsAndGridsCanBeWritten(t *testing.T) {
	tiles := open(t, write(t, mux.Options{}, func(w *mux.Writer) error {
		for x := range int32(2) {
			track, err := w.AddTrack(media.Track{
				Timescale:    1,
				Descriptions: []*media.Description{{Picture: greyPicture(2)}},
				Groups:       []media.TrackGroup{{Type: media.TileGroup, ID: 9}},
				Transform:    media.Transform{1 << 16, 0, 0, 0, 1 << 16, 0, 2 * x << 16, 0, 1 << 30},
			})
			if err != nil {
				return err
			}
			if err := track.WriteFrame(make([]byte, 4), 1); err != nil {
				return err
			}
		}
		return nil
	}))
	grid := open(t, write(t, mux.Options{Format: mux.HEIF}, func(w *mux.Writer) error {
		id, err := w.AddItem(media.Item{Picture: greyPicture(2), Hidden: true}, media.DataOf(make([]byte, 4)))
		_, gridErr := w.AddGrid(media.Item{Picture: greyPicture(4)}, 2, []media.ItemID{id, id})
		return errors.Join(err, gridErr)
	}))
	for _, f := range []*demux.File{tiles, grid} {
		v, err := f.Video()
		require.NoError(t, err)
		assert.Equal(t, image.Rect(0, 0, 4, 2), v.Picture.Bounds())
	}
	depth := &media.Description{Picture: media.NewPicture(pixfmt.MustParse("D8"), 1, 1)}
	assert.True(t, open(t, oneSample(t, mux.MP4, depth, []byte{0})).Tracks[0].NotInMovie)
}

func TestWhatCannotBeWrittenIsRefused(t *testing.T) {
	var file kit.Memory
	w := mux.NewWriter(&file, mux.Options{})
	_, err := w.AddVideoTrack(media.NewPicture(pixfmt.MustParse("P8"), 2, 2), 25)
	require.ErrorIs(t, err, media.ErrMalformed)
	_, err = w.AddVideoTrack(greyPicture(70000), 25)
	require.ErrorIs(t, err, media.ErrUnsupported)
	_, err = mux.NewWriter(&file, mux.Options{Format: mux.QuickTime}).AddVideoTrack(greyPicture(2), 25)
	require.ErrorContains(t, err, "v210")
	track, err := w.AddVideoTrack(greyPicture(2), 25)
	require.NoError(t, err)
	require.ErrorIs(t, track.WriteFrame(make([]byte, 3), 1), media.ErrMalformed)
	require.NoError(t, w.Close())
	require.Error(t, track.WriteFrame(make([]byte, 4), 1))
}
