// Finds the parts of a frame that its decoder has never written, by decoding it twice.
#pragma once
#include <libavcodec/avcodec.h>

// prefill_frames makes a decoder start each frame with every byte zero, or else one.
void prefill_frames(AVCodecContext *decoder, int with_ones);

// prefill_same_values returns whether two planar frames have the same format, size and values.
int prefill_same_values(const AVFrame *a, const AVFrame *b);
