//go:build cgo

#include "prefill.h"

#include <libavutil/imgutils.h>
#include <libavutil/pixdesc.h>
#include <string.h>

static int get_filled(AVCodecContext *decoder, AVFrame *frame, int flags, int value) {
	int status = avcodec_default_get_buffer2(decoder, frame, flags);
	for (int i = 0; status >= 0 && i < AV_NUM_DATA_POINTERS && frame->buf[i]; i++)
		memset(frame->buf[i]->data, value, frame->buf[i]->size);
	return status;
}

static int get_zeros(AVCodecContext *decoder, AVFrame *frame, int flags) {
	return get_filled(decoder, frame, flags, 0);
}

static int get_ones(AVCodecContext *decoder, AVFrame *frame, int flags) {
	return get_filled(decoder, frame, flags, 1);
}

void prefill_frames(AVCodecContext *decoder, int with_ones) { decoder->get_buffer2 = with_ones ? get_ones : get_zeros; }

int prefill_same_values(const AVFrame *a, const AVFrame *b) {
	if (a->format != b->format || a->width != b->width || a->height != b->height)
		return 0;
	int chroma_shift = av_pix_fmt_desc_get(a->format)->log2_chroma_h;
	for (int plane = 0; plane < av_pix_fmt_count_planes(a->format); plane++) {
		int size = av_image_get_linesize(a->format, a->width, plane);
		int is_chroma = plane == 1 || plane == 2;
		int rows = is_chroma ? AV_CEIL_RSHIFT(a->height, chroma_shift) : a->height;
		for (ptrdiff_t y = 0; y < rows; y++) {
			if (memcmp(a->data[plane] + y * a->linesize[plane], b->data[plane] + y * b->linesize[plane], size) != 0)
				return 0;
		}
	}
	return 1;
}
