// Package witness hunts for silent changes, with witnesses that are not this project's code.
//
// A draw is made from its seed alone. It makes a source with the ffmpeg command, takes it to uncv
// and onward, and has ffmpeg, ffprobe and mediainfo say what both ends hold. Every difference that
// they see must be in the account of one of the steps, under the right kind.
//
// The package is all tests. Its files, in the order of a draw:
//
//	draw_source, draw_steps   choose a source, and what is done to it
//	content, make, patch      make the source
//	steps                     convert it, and keep the accounts
//	probe, observe, mediainfo ask the witnesses, whose own faults are noted there
//	expect                    work out what a right output shows
//	compare_*                 find the differences
//	account, topics, judge    look for each difference in the accounts
//
// These variables steer TestDraws:
//
//	UNCV_HUNT_DRAWS  the number of draws
//	UNCV_HUNT_SEED   the first seed
//	UNCV_HUNT_KEEP   a folder in which to keep the files of each failing draw
package witness
