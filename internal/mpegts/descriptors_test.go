package mpegts

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/internal/vvc/vvctest"
	"github.com/uncv-go/uncv/media"
)

func TestDescriptorsBothWays(t *testing.T) {
	for digits, want := range map[string]Descriptors{
		"39 0c 03 01 0000002a 60 53 ff 72 f9 fa": {Descriptor: &Descriptor{
			Profile: 1, HighTier: true, SubProfiles: []uint32{42}, Interlaced: true, NonPacked: true, Level: 83,
			StillPictures: true, Pictures24h: true, HDRWCG: 1, PropertiesTag: 2, TemporalIDs: &[2]uint8{1, 2},
		}},
		"3f 02 15 fe":                               {Timing: &Timing{HRDManagementValid: true}},
		"3f 07 15 7f ff 00000e10":                   {Timing: &Timing{Clock: &Clock{Is90kHz: true, UnitsInTick: 3600}}},
		"3f 0f 15 7f 7f 00000001 000001c2 000003e9": {Timing: &Timing{Clock: &Clock{N: 1, K: 450, UnitsInTick: 1001}}},
	} {
		assert.Equal(t, want, ReadDescriptors(kit.Hex(digits)))
		assert.Equal(t, kit.Hex(digits), want.Bytes())
	}
	for digits, want := range map[string]Descriptors{
		"3f 02 14 fe":       {Timing: &Timing{HRDManagementValid: true}},
		"3f 02 03 fe":       {},
		"3f 03 15 7f ff":    {IsCutOff: true},
		"39 03 02 00 90":    {IsCutOff: true},
		"04 04 b3 c1 c0 c1": {Hierarchy: &Hierarchy{Type: 3, Layer: 1}},
	} {
		assert.Equal(t, want, ReadDescriptors(kit.Hex(digits)), digits)
	}
}

func codingOf(t *testing.T, units ...[]byte) *Coding {
	t.Helper()
	coding, err := CodingOf(units)
	require.NoError(t, err)
	return coding
}

func TestAColourGetsItsTagOrAnIndication(t *testing.T) {
	for _, c := range []struct {
		colour *media.Colour
		bits   int
		want   string
	}{
		{nil, 10, "f0"},
		{&media.Colour{Primaries: 1, Transfer: 1, Matrix: 1}, 8, "31"},
		{&media.Colour{Primaries: 9, Transfer: 14, Matrix: 0, FullRange: true}, 10, "73"},
		{&media.Colour{Primaries: 9, Transfer: 16, Matrix: 9}, 10, "b1"},
		{&media.Colour{Primaries: 9, Transfer: 16, Matrix: 9, FullRange: true}, 10, "b0"},
		{&media.Colour{Primaries: 9, Transfer: 16, Matrix: 9}, 8, "f0"},
		{&media.Colour{Primaries: 11, Transfer: 17, Matrix: 0}, 10, "f0"},
	} {
		coding := codingOf(t, vvctest.Plain{Bits: c.bits, Level: 35}.SPS())
		d, err := coding.Describe(&media.Labels{Colour: c.colour}, nil)
		require.NoError(t, err)
		assert.Equal(t, kit.Hex("02 00 10 23 1f"+c.want), d.payload(), c.colour)
	}
}

func TestTheProfileOfAWholeStreamComesFirst(t *testing.T) {
	capability := vvctest.Unit(vvctest.DCI, 0, "4:0 4:0 7:33 1 8:83 0 0 0 | 8:1 32:5 0")
	coding := codingOf(t, capability, vvctest.Plain{VUI: vvctest.Colour(1, 1, 1)}.SPS())
	before := &Descriptor{Interlaced: true, StillPictures: true, HDRWCG: highRange}
	d, err := coding.Describe(&media.Labels{}, before)
	require.NoError(t, err)
	assert.Equal(t, kit.Hex("43 01 00000005 80 53 5f b0"), d.payload())
}

// programOf is the tables of some streams, and then a PES packet of PID 0x100 for each of some units.
func programOf(streams string, units ...[]byte) []byte {
	file := slices.Concat(packet(0, section(0, "0001 f000")), packet(0x1000, section(2, "e100 f000"+streams)))
	for _, unit := range units {
		pes := slices.Concat(kit.Hex("000001e0 0000 8080 05 2100010001"), vvctest.AnnexB(unit))
		file = append(file, packet(0x100, append(pes, make([]byte, 184-len(pes))...))...)
	}
	return file
}

func TestCheckFindsWhatABitstreamContradicts(t *testing.T) {
	type plain = vvctest.Plain
	pq := vvctest.Colour(9, 16, 9)
	hlg := vvctest.Colour(9, 18, 9)
	old := vvctest.Colour(9, 14, 9)
	for _, c := range []struct {
		descriptor string
		sequences  []plain
		want       []string
	}{
		{"02 00 90 10 1f b1", []plain{{}, {VUI: pq}}, nil},
		{"02 00 90 10 1f b2", []plain{{VUI: old}}, nil},
		{"42 00 80 23 1f f0", []plain{{}, {Profile: 33, Level: 35, HasFields: true}}, nil},
		{"02 00 90 10 1f b1", []plain{{}, {Profile: 33}}, []string{"vvc-profile"}},
		{"42 00 90 10 1f b1", []plain{{}}, []string{"vvc-profile"}},
		{"02 00 90 10 1f b1", []plain{{HighTier: true}}, []string{"vvc-tier"}},
		{"02 00 90 10 1f b1", []plain{{}, {Level: 32}}, []string{"vvc-level"}},
		{"02 00 90 53 1f b1", []plain{{}, {Level: 32}}, []string{"vvc-level"}},
		{"02 00 90 10 1f b1", []plain{{HasFields: true}}, []string{"vvc-source-flags"}},
		{"02 00 50 10 1f b1", []plain{{VUI: pq}}, []string{"vvc-source-flags", "vvc-source-flags"}},
		{"02 00 90 10 1f b1", []plain{{VUI: hlg}}, []string{"vvc-colour"}},
		{"02 00 90 10 1f 30", []plain{{VUI: pq}}, []string{"vvc-colour"}},
		{"02 00 90 10 1f b1", []plain{{Bits: 8}}, []string{"vvc-colour"}},
		{"02 00 90 10 1f b1", nil, []string{"vvc-syntax"}},
		{"02 09 90 10 1f b1", []plain{{}}, []string{"vvc-syntax"}},
	} {
		var units [][]byte
		for _, s := range c.sequences {
			units = append(units, s.SPS())
		}
		assert.Equal(t, c.want, brokenRules(t, programOf("33 e100 f008 39 06"+c.descriptor, units...)), c)
	}
}

func brokenRules(t *testing.T, file []byte) (rules []string) {
	t.Helper()
	findings, err := Check(t.Context(), media.DataOf(file))
	require.NoError(t, err)
	for _, f := range findings {
		rules = append(rules, f.Rule)
	}
	return rules
}

func TestCheckLooksAtSublayersAndNeedsVVC(t *testing.T) {
	sps := vvctest.Plain{}.SPS()
	const base = "33 e100 f00a 39 08 02 00 90 10 9f f0 f8 f8"
	assert.Empty(t, brokenRules(t, programOf(base+"34 e101 f00a 39 08 02 00 90 10 9f f0 f9 f9", sps)))
	assert.Equal(t, []string{"vvc-tier"}, brokenRules(t, programOf(
		"33 e100 f008 39 06 03 00 90 10 1f f0  34 e101 f00a 39 08 02 00 90 10 9f f0 f9 f9",
		vvctest.Plain{HighTier: true}.SPS())))
	assert.Equal(t, []string{"vvc-temporal-ids"}, brokenRules(t, programOf(base, sps, vvctest.Slice(0, 1, 1))))
	assert.Equal(t, []string{"vvc-descriptor-present"}, brokenRules(t, programOf("33 e100 f000", sps)))
	_, err := Check(t.Context(), media.DataOf(programOf("1b e100 f000")))
	assert.ErrorContains(t, err, "nothing to check")
}

func TestEveryMapIsAmendedWithOrWithoutTimestamps(t *testing.T) {
	const sound = "0f e101 f006 0a04 656e6700"
	in := slices.Repeat(programOf(sound+"06 e100 f000", []byte{1}), 2)
	want := slices.Repeat(programOf(sound+"33 e100 f008 39 06 02 00 00 10 1f 30", []byte{1}), 2)
	want[4*packetSize+3]++ // the second map's counter
	stamped := func(file, stamp []byte) (out []byte) {
		for p := range slices.Chunk(file, packetSize) {
			out = slices.Concat(out, stamp, p)
		}
		return out
	}
	for _, stamp := range [][]byte{nil, {0x3F, 0x47, 2, 3}} {
		var out bytes.Buffer
		w := NewWriter(&out)
		w.Describe(1, Descriptors{Descriptor: &Descriptor{Profile: 1, Level: 16}})
		for piece := range slices.Chunk(stamped(in, stamp), 100) {
			_, err := w.Write(piece)
			require.NoError(t, err)
		}
		assert.Equal(t, stamped(want, stamp), out.Bytes())
	}
}

func TestAMapThatChangesGetsANewVersionAndMayNeedTwoPackets(t *testing.T) {
	var out bytes.Buffer
	w := NewWriter(&out)
	long := &Descriptor{SubProfiles: make([]uint32, 50)}
	for _, d := range []*Descriptor{{}, long, long} {
		w.Describe(0, Descriptors{Descriptor: d})
		_, err := w.Write(programOf("06 e100 f000"))
		require.NoError(t, err)
	}
	var counters, versions []byte
	for p := range slices.Chunk(out.Bytes(), packetSize) {
		if pid(p[1:]) == 0x1000 {
			counters = append(counters, p[3]&counterMask)
		}
		if pid(p[1:]) == 0x1000 && p[1]&payloadUnitStart != 0 {
			versions = append(versions, p[10])
		}
	}
	assert.Equal(t, []byte{0, 1, 2, 3, 4}, counters)
	assert.Equal(t, []byte{0xC1, 0xC3, 0xC3}, versions)
	assert.Equal(t, long, FindVVC(out.Bytes()[2*packetSize:])[0].Descriptor)
}

func FuzzCheck(f *testing.F) {
	f.Add(kit.Hex("39 06 02 00 90 10 1f b1 3f 07 15 7f ff 00000e10"), programOf("", vvctest.Plain{}.SPS()))
	f.Fuzz(func(t *testing.T, descriptors, packets []byte) {
		read := ReadDescriptors(descriptors)
		again := ReadDescriptors(read.Bytes())
		require.Equal(t, read.Descriptor, again.Descriptor)
		require.Equal(t, read.Timing, again.Timing)

		// Few mutations keep a CRC, so the tables are made afresh.
		descriptors = descriptors[:min(len(descriptors), 150)]
		tables := programOf(fmt.Sprintf("33 e100 f0%02x %x", len(descriptors), descriptors))
		file := slices.Concat(tables, packets)
		_, _ = Check(t.Context(), media.DataOf(file))
		_, _ = NewWatcher(tables).Write(file)
		w := NewWriter(io.Discard)
		w.Describe(0, read)
		_, _ = w.Write(file)
	})
}
