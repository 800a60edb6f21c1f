package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/demux"
	kit "github.com/uncv-go/uncv/internal/testkit"
	"github.com/uncv-go/uncv/transcode"
)

// assertHas checks that JSON still says all that it did. It may say more.
func assertHas(t *testing.T, path string, want, got json.RawMessage) {
	t.Helper()
	var wantFields, gotFields map[string]json.RawMessage
	var wantList, gotList []json.RawMessage
	areObjects := json.Unmarshal(want, &wantFields) == nil && json.Unmarshal(got, &gotFields) == nil
	areLists := json.Unmarshal(want, &wantList) == nil && json.Unmarshal(got, &gotList) == nil
	switch {
	case areObjects:
		for name, value := range wantFields {
			assertHas(t, path+"."+name, value, gotFields[name])
		}
	case areLists && len(wantList) == len(gotList):
		for i := range wantList {
			assertHas(t, fmt.Sprintf("%s[%d]", path, i), wantList[i], gotList[i])
		}
	default:
		assert.JSONEq(t, string(want), string(got), path)
	}
}

func TestFilesOfEveryReleaseStillOpen(t *testing.T) {
	records, err := filepath.Glob(kit.Checkout(t, "cmd/uncv-transcode/testdata/released/*/*.hash"))
	require.NoError(t, err)
	require.NotEmpty(t, records)
	for _, record := range records {
		name := strings.TrimSuffix(filepath.Base(record), ".hash")
		if filepath.Ext(name) == ".mkv" && newCodecs() == nil {
			continue
		}
		t.Chdir(filepath.Dir(record))
		assert.Equal(t, string(kit.Load(t, record)), succeed(t, "hash "+name).stdout, name)
		assertHas(t, name, kit.Load(t, name+".json"), []byte(succeed(t, "info --json "+name).stdout))
		succeed(t, "--strict --verify "+name+" "+filepath.Join(t.TempDir(), "again"+filepath.Ext(name)))
	}
}

func TestTheIndexOfAReleasedRecordingIsStillUsed(t *testing.T) {
	path := kit.Checkout(t, "cmd/uncv-transcode/testdata/released/1.1.0/live-segment.mp4")
	file := kit.Load(t, path)
	store := kit.NewStore(file)
	_, err := demux.NewReader(store, int64(len(file)), demux.Options{})
	require.NoError(t, err)
	assert.Less(t, store.Take().Bytes, int64(len(file)/2), "the fragments are not visited")

	var lines strings.Builder
	from := transcode.FromReaderAt("", store, int64(len(file)))
	require.NoError(
		t,
		transcode.HashSource(t.Context(), from, transcode.Input{}, func(n int64, d transcode.Digest) error {
			_, err := fmt.Fprintf(&lines, "%d %x\n", n, d)
			return err
		}),
	)
	assert.Equal(t, string(kit.Load(t, path+".hash")), lines.String())
}
