package mpegts

import (
	"bytes"
	"encoding/binary"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// section adds the length and the CRC, and the pointer that starts a payload.
func section(table byte, body string) []byte {
	b := slices.Concat([]byte{table}, kit.U16(0xB000+len(kit.Hex(body))+9), kit.Hex("0001 c1 00 00"+body))
	return append([]byte{0}, binary.BigEndian.AppendUint32(b, checksum(b))...)
}

func packet(pid int, payload []byte) []byte {
	header := slices.Concat([]byte{syncByte}, kit.U16(0x4000|pid), []byte{0x10})
	return slices.Concat(header, payload, bytes.Repeat([]byte{0xFF}, 184-len(payload)))
}

// example is one program with a stream of AAC and one of VVC.
func example() []byte {
	association := section(0, "0001 f000")
	programMap := section(2, "e100 f000  0f e101 f000  33 e100 f00e 39 0c 03 01 0000002a 9f 53 9f 81 f8 fa")
	return slices.Concat(packet(0, association), packet(0x1000, programMap))
}

func TestTheChecksumIsMPEGs(t *testing.T) {
	assert.EqualValues(t, 0x0376E6E7, checksum([]byte("123456789")))
}

func TestTheDescriptorIsReadAndGivesItsColour(t *testing.T) {
	streams := FindVVC(example())
	require.Equal(t, []Stream{{PID: 0x100, Descriptors: Descriptors{Descriptor: &Descriptor{
		Profile:       1,
		HighTier:      true,
		SubProfiles:   []uint32{42},
		Level:         83,
		Progressive:   true,
		FrameOnly:     true,
		HDRWCG:        2,
		PropertiesTag: 1,
		TemporalIDs:   &[2]uint8{0, 2},
	}}}}, streams)
	assert.Equal(t, &media.Colour{Primaries: 9, Transfer: 16, Matrix: 9}, streams[0].Descriptor.Colour())
	damaged := example()
	damaged[188+30]++
	assert.Empty(t, FindVVC(damaged))
}

func FuzzTables(f *testing.F) {
	f.Add(example())
	f.Add(kit.Hex("e100 f000 33 e100 f008 39 06 02 00 90 10 00 81"))
	f.Fuzz(func(t *testing.T, data []byte) {
		// Few mutations keep a CRC, so the bytes are also tried as a table that has passed it.
		direct := vvcStreams(slices.Concat(make([]byte, sectionHeaderSize), data, make([]byte, crcSize)))
		for _, s := range append(FindVVC(data), direct...) {
			require.Less(t, s.PID, uint16(1<<13))
			if c := s.Descriptor.Colour(); c != nil {
				require.NotZero(t, c.Primaries)
			}
		}
	})
}
