//go:build cgo

package witness

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
)

// Every source shows the same scene, made so that it can be read back after lossy coding. The top of
// each frame is its number in bars, and the bottom flashes twice. At each flash the sound beeps.
// Each channel hums at a pitch of its own, over faint noise that makes every sample unique.
const (
	sceneSeconds = 2.1
	numberBars   = 8
	black, white = 128, 880

	beepSeconds = 0.02
	beepLevel   = 0.6
	humLevel    = 0.08
	noiseLevel  = 0.002
)

// flashSeconds are the early and the late flash. Gaps, joins and edits lie between them.
var flashSeconds = [2]float64{0.62, 1.7}

func (s source) frameCount() int { return s.rate.frames(sceneSeconds) }

func (s source) flashFrame(flash int) int { return s.rate.frames(flashSeconds[flash]) }

// rawPicture returns the scene's frames as yuv422p10le.
func (s source) rawPicture() []byte {
	var raw []byte
	plane := func(width int, value func(x, y int) int) {
		for y := range s.height {
			for x := range width {
				raw = binary.LittleEndian.AppendUint16(raw, uint16(value(x, y)))
			}
		}
	}
	for n := range s.frameCount() {
		plane(s.width, func(x, y int) int { return s.luma(n, x, y) })
		plane(s.width/2, s.blueChroma)
		plane(s.width/2, func(x, y int) int { return 400 + 3*x + y + n })
	}
	return raw
}

func (s source) luma(frame, x, y int) int {
	isLit := frame == s.flashFrame(0) || frame == s.flashFrame(1)
	if y < s.height/2 {
		isLit = frame>>(x*numberBars/s.width)&1 == 1
	}
	texture := (x + 3*y) % 7
	if isLit {
		return white + texture
	}
	return black + texture
}

// blueChroma gives the two fields different colours, so that blending them shows.
func (s source) blueChroma(x, y int) int {
	if s.fields == "" {
		return 450 + x + y
	}
	return 350 + x + y%2*300
}

// humPitch is low enough for an LFE channel. The pitches are 10 Hz apart.
func humPitch(channel int) float64 { return float64(40 + 10*channel) }

// beep returns a beep's value at a time after its sharp onset. The early one rises in pitch and the late one falls.
func beep(flash int, t float64) float64 {
	if t < 0 || t >= beepSeconds {
		return 0
	}
	from := [2]float64{600, 3600}[flash]
	sweep := [2]float64{3000, -3000}[flash] / beepSeconds
	return beepLevel * math.Cos(2*math.Pi*(from*t+sweep*t*t/2))
}

// rawSound returns the scene's sound as s32le. The beeps are in the first channel.
func (s source) rawSound() []byte {
	noise := rand.New(rand.NewPCG(0, 0))
	perSecond := float64(s.sampleRate)
	instantOf := func(frame int) int { return int(math.Round(s.rate.seconds(frame) * perSecond)) }
	onsets := []int{instantOf(s.flashFrame(0)), instantOf(s.flashFrame(1))}
	channels := channelCounts[s.layout]
	var raw []byte
	for i := range instantOf(s.frameCount()) {
		for channel := range channels {
			value := humLevel * math.Sin(2*math.Pi*humPitch(channel)*float64(i)/perSecond+1)
			value += noiseLevel * (2*noise.Float64() - 1)
			if channel == 0 {
				value += beep(0, float64(i-onsets[0])/perSecond) + beep(1, float64(i-onsets[1])/perSecond)
			}
			raw = binary.LittleEndian.AppendUint32(raw, uint32(int32(value*math.MaxInt32)))
		}
	}
	return raw
}
