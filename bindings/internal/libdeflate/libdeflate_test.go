//go:build cgo && unix

package libdeflate_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/bindings/internal/libdeflate"
	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestOnlyAWholeAndSoundStreamIsTaken(t *testing.T) {
	if !libdeflate.IsInstalled() {
		t.Skip("libdeflate is not installed")
	}
	// One block that is not compressed, as in RFC 1950 and 1951.
	stream := kit.Hex("7801 01 0400 fbff 01020304 0018000b")
	to := make([]byte, 4)
	require.True(t, libdeflate.Zlib(to, stream))
	require.Equal(t, []byte{1, 2, 3, 4}, to)

	require.False(t, libdeflate.Zlib(make([]byte, 3), stream), "too long")
	require.False(t, libdeflate.Zlib(make([]byte, 5), stream), "too short")
	require.False(t, libdeflate.Zlib(to, stream[:len(stream)-1]), "cut off")
	require.False(t, libdeflate.Zlib(to, kit.Hex("7801 01 0400 fbff 01020304 0018000c")), "a wrong checksum")
}
