package matroska

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/media"
)

// ebml returns an element, with its size in two bytes.
func ebml(id string, parts ...[]byte) []byte {
	payload := slices.Concat(parts...)
	return slices.Concat(kit.Hex(id), kit.U16(0x4000|len(payload)), payload)
}

func headerOf(sections ...[]byte) Header {
	return ReadHeader(media.DataOf(slices.Concat(ebml("1a45dfa3"), ebml("18538067", sections...))))
}

func namesOf(h Header) (names []string) {
	for _, e := range h.Extras {
		names = append(names, e.Name)
	}
	return names
}

func TestTheStructureOfChapters(t *testing.T) {
	const structure = "the chapters' structure (editions, subchapters or translations)"
	title := ebml("80", ebml("85", []byte("Dawn")))
	chapter := ebml("b6", ebml("91", kit.U32(2e9)), title)
	chapters := func(editions ...[]byte) []byte { return ebml("1043a770", editions...) }
	plain := ebml("45b9", chapter)

	assert.Empty(t, headerOf(chapters(plain)).Extras)
	assert.Equal(t, []string{structure}, namesOf(headerOf(chapters(plain, plain))))
	assert.Equal(t, []string{structure}, namesOf(headerOf(chapters(ebml("45b9", ebml("b6", chapter))))))
	assert.Equal(t, []string{structure}, namesOf(headerOf(chapters(ebml("45b9", ebml("b6", title, title))))))

	// These come after the frames, where only the index finds them.
	index := func(position int) []byte { return ebml("114d9b74", ebml("4dbb", ebml("53ac", kit.U16(position)))) }
	cluster := ebml("1f43b675")
	ordered := chapters(ebml("45b9", ebml("45dd", []byte{1}), chapter))
	want := media.Extra{
		Kind:  media.ExtraProperty,
		Name:  "the order of play that the ordered chapters set",
		Value: `[2s-0s "Dawn"]`,
	}
	assert.Equal(t, []media.Extra{want}, headerOf(index(len(index(0))+len(cluster)), cluster, ordered).Extras)
	assert.Empty(t, headerOf(index(0), cluster).Extras, "an index of itself")
	assert.Empty(t, headerOf(index(9999), cluster).Extras, "an index that points past the end")
}

func TestTracksThatAreEncryptedOrPassedOver(t *testing.T) {
	track := func(kind byte, codec string, more ...[]byte) []byte {
		return ebml("ae", ebml("83", []byte{kind}), ebml("86", []byte(codec)), slices.Concat(more...))
	}
	h := headerOf(ebml("1654ae6b",
		track(0x01, "V_VP9", ebml("6d80", ebml("6240", ebml("5034")))),
		track(0x12, "B_VOBBTN"),
		track(0x02, "A_OPUS", ebml("6d80", ebml("6240", ebml("5035"))))))
	assert.Equal(t, []int{1}, h.Encrypted)
	assert.Equal(t, []string{`"B_VOBBTN" data of type 18`}, namesOf(h))
}

func TestLinksAndBinaryTags(t *testing.T) {
	tag := func(valueID string) []byte {
		return ebml("67c8", ebml("45a3", []byte("MCDI")), ebml(valueID, []byte{1}))
	}
	h := headerOf(ebml("1549a966", ebml("3eb923", []byte{7})), ebml("1254c367", ebml("7373", tag("4487"), tag("4485"))))
	assert.Equal(t, []string{"the link to other Matroska files", `the binary tag "MCDI"`}, namesOf(h))
}
