package entry

import (
	"github.com/uncv-go/uncv/internal/speaker"
	"github.com/uncv-go/uncv/media"
)

// appleLayouts are Core Audio's layout tags, less the channel count.
var appleLayouts = map[uint16]speakers{
	100: {2},
	101: {0, 1},
	103: {speaker.LeftTotal, speaker.RightTotal},
	108: {0, 1, 8, 9},
	109: {0, 1, 8, 9, 2},
	110: {0, 1, 8, 9, 2, 10},
	111: {0, 1, 8, 9, 2, 10, 4, 5},
	112: {0, 1, 8, 9, 17, 18, 20, 21},
	113: {0, 1, 2},
	114: {2, 0, 1},
	115: {0, 1, 2, 10},
	116: {2, 0, 1, 10},
	117: {0, 1, 2, 4, 5},
	118: {0, 1, 4, 5, 2},
	119: {0, 2, 1, 4, 5},
	120: {2, 0, 1, 4, 5},
	121: {0, 1, 2, 3, 4, 5},
	122: {0, 1, 4, 5, 2, 3},
	123: {0, 2, 1, 4, 5, 3},
	124: {2, 0, 1, 4, 5, 3},
	125: {0, 1, 2, 3, 4, 5, 10},
	126: {0, 1, 2, 3, 4, 5, 6, 7},
	127: {2, 6, 7, 0, 1, 4, 5, 3},
	128: {0, 1, 2, 3, 4, 5, 8, 9},
	129: {0, 1, 4, 5, 2, 3, 6, 7},
	130: {0, 1, 2, 3, 4, 5, speaker.LeftTotal, speaker.RightTotal},
	131: {0, 1, 10},
	132: {0, 1, 4, 5},
	133: {0, 1, 3},
	134: {0, 1, 3, 10},
	135: {0, 1, 3, 4, 5},
	136: {0, 1, 2, 3},
	137: {0, 1, 2, 3, 10},
	138: {0, 1, 3, 4, 5},
	139: {0, 1, 4, 5, 2, 10},
	140: {0, 1, 4, 5, 2, 8, 9},
	141: {2, 0, 1, 4, 5, 10},
	142: {2, 0, 1, 4, 5, 10, 3},
	143: {2, 0, 1, 4, 5, 8, 9},
	144: {2, 0, 1, 4, 5, 8, 9, 10},
	148: {0, 1, 4, 5, 2, 6, 7},
	149: {2, 3},
	150: {0, 2, 1},
	151: {0, 2, 1, 10},
	152: {0, 2, 1, 3},
	153: {0, 1, 10, 3},
	154: {0, 2, 1, 10, 3},
	155: {0, 2, 1, 4, 5, 10},
	156: {0, 2, 1, 4, 5, 8, 9},
	157: {0, 2, 1, 4, 5, 3, 10},
	158: {0, 2, 1, 4, 5, 3, 25},
	159: {0, 2, 1, 4, 5, 3, 19},
	160: {0, 2, 1, 4, 5, 3, 8, 9},
	161: {0, 2, 1, 4, 5, 3, 6, 7},
	162: {0, 2, 1, 4, 5, 3, 11, 12},
	163: {0, 2, 1, 4, 5, 3, 15, 16},
	164: {0, 2, 1, 4, 5, 3, 17, 18},
	165: {0, 2, 1, 4, 5, 3, 10, 25},
	166: {0, 2, 1, 4, 5, 3, 10, 19},
	167: {0, 2, 1, 4, 5, 3, 25, 19},
	168: {2, 0, 1, 3},
	169: {2, 0, 1, 10, 3},
	170: {6, 7, 0, 1, 4, 5},
	171: {2, 0, 1, 8, 9, 25},
	172: {2, 10, 0, 1, 8, 9},
	173: {6, 7, 0, 1, 4, 5, 3},
	174: {2, 0, 1, 8, 9, 25, 3},
	175: {2, 10, 0, 1, 8, 9, 3},
	176: {6, 2, 7, 0, 1, 4, 5},
	177: {6, 2, 7, 0, 1, 4, 5, 3},
	178: {6, 7, 0, 1, 4, 5, 8, 9},
	179: {6, 2, 7, 0, 1, 4, 10, 5},
	180: {6, 7, 0, 1, 4, 5, 8, 9, 3},
	181: {6, 2, 7, 0, 1, 4, 10, 5, 3},
	182: {2, 0, 1, 4, 5, 3, 10},
}

// appleLabels are Core Audio's channel labels. The first 18 are also the bits of its bitmap.
var appleLabels = map[uint32]media.Speaker{
	1:  0,  // left
	2:  1,  // right
	3:  2,  // centre
	4:  3,  // LFE
	5:  4,  // left surround
	6:  5,  // right surround
	7:  6,  // left of centre
	8:  7,  // right of centre
	9:  10, // centre surround
	10: 11, // left surround direct
	11: 12, // right surround direct
	12: 25, // top centre surround
	13: 17, // top front left
	14: 19, // top front centre
	15: 18, // top front right
	16: 20, // top back left
	17: 22, // top back centre
	18: 21, // top back right
	33: 8,  // rear surround left
	34: 9,  // rear surround right
	35: 15, // left wide
	36: 16, // right wide
	37: 26, // second LFE
	42: 2,  // mono
	49: 23, // top middle left
	51: 24, // top middle right
	52: 20, // top rear left
	53: 22, // top rear centre
	54: 21, // top rear right
	55: 13, // left side surround
	56: 14, // right side surround
	57: 27, // bottom left
	58: 28, // bottom right
	59: 29, // bottom centre
	60: 30, // left top surround
	61: 31, // right top surround

	38: speaker.LeftTotal,
	39: speaker.RightTotal,
}
