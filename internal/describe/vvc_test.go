package describe

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/uncv-go/uncv/internal/mpegts"
	kit "github.com/uncv-go/uncv/internal/testkit"
)

func TestATemporalSubsetIsShownWithItsTiming(t *testing.T) {
	descriptors := kit.Hex("04 04 b3 c1 c0 c1  39 08 02 00 90 23 9f f0 f9 fa" +
		"3f 0f 15 ff 7f 00000001 000001c2 000003e9")
	v := newVVC(mpegts.Stream{PID: 257, TemporalSubset: true, Descriptors: mpegts.ReadDescriptors(descriptors)})
	var p page
	v.write(&p)
	assert.Equal(t, `PID 257: VVC video, temporal subset
  descriptor         profile 1, main tier, level 2.1
  source             progressive, frames only
  temporal IDs       1 to 2
  HDR and gamut      HDR_WCG_idc 3, video_properties_tag 0
  timing and HRD     HRD management valid
  clock              27 MHz times 1/450, 1001 units in a tick
  hierarchy          layer 1, on top of layer 0
`, p.String())

	v.Descriptor = nil
	text, err := json.Marshal(v)
	require.NoError(t, err)
	assert.JSONEq(t, `{"pid": 257, "temporal_subset": true,
		"timing_and_hrd": {"hrd_management_valid": true,
			"clock": {"is_90khz": false, "n": 1, "k": 450, "num_units_in_tick": 1001}},
		"hierarchy": {"type": 3, "layer_index": 1, "embedded_layer_index": 0}}`, string(text))
}
