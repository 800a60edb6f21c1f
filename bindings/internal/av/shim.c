//go:build cgo

#include "shim.h"
#include "_cgo_export.h"
#include "missing_features.h"
#include "unaided.h"
#include <pthread.h>
#include <stdio.h>
#include <string.h>

// Newer versions keep a frame's interlacing in its flags, older ones in two members.
#ifdef AV_FRAME_FLAG_INTERLACED
int shim_frame_fields(const AVFrame *f) {
	int interlaced = f->flags & AV_FRAME_FLAG_INTERLACED ? SHIM_INTERLACED : 0;
	int top_first = f->flags & AV_FRAME_FLAG_TOP_FIELD_FIRST ? SHIM_TOP_FIRST : 0;
	return interlaced | top_first;
}

void shim_set_frame_fields(AVFrame *f, int fields) {
	f->flags &= ~(AV_FRAME_FLAG_INTERLACED | AV_FRAME_FLAG_TOP_FIELD_FIRST);
	if (fields & SHIM_INTERLACED)
		f->flags |= AV_FRAME_FLAG_INTERLACED;
	if (fields & SHIM_TOP_FIRST)
		f->flags |= AV_FRAME_FLAG_TOP_FIELD_FIRST;
}
#else
int shim_frame_fields(const AVFrame *f) {
	int interlaced = f->interlaced_frame ? SHIM_INTERLACED : 0;
	int top_first = f->top_field_first ? SHIM_TOP_FIRST : 0;
	return interlaced | top_first;
}

void shim_set_frame_fields(AVFrame *f, int fields) {
	f->interlaced_frame = !!(fields & SHIM_INTERLACED);
	f->top_field_first = !!(fields & SHIM_TOP_FIRST);
}
#endif

int64_t *shim_frame_duration(AVFrame *f) {
#if LIBAVUTIL_VERSION_MAJOR >= 58
	return &f->duration;
#else
	return &f->pkt_duration;
#endif
}

// Older versions keep a stream's side data in the stream itself.
#define SIDE_DATA_IN_PARAMETERS (LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100))

void *shim_get_side_data(shim_side_data of, int frame_type, int packet_type, size_t *size) {
	if (of.frame) {
		AVFrameSideData *found = av_frame_get_side_data(of.frame, frame_type);
		*size = found ? found->size : 0;
		return found ? found->data : NULL;
	}
#if SIDE_DATA_IN_PARAMETERS
	const AVCodecParameters *p = of.parameters;
	const AVPacketSideData *found = av_packet_side_data_get(p->coded_side_data, p->nb_coded_side_data, packet_type);
	*size = found ? found->size : 0;
	return found ? found->data : NULL;
#else
	return of.stream ? av_stream_get_side_data(of.stream, packet_type, size) : NULL;
#endif
}

void *shim_new_side_data(shim_side_data of, int frame_type, int packet_type, size_t size) {
	void *data;
	if (of.frame) {
		AVFrameSideData *added = av_frame_new_side_data(of.frame, frame_type, size);
		data = added ? added->data : NULL;
	} else {
#if SIDE_DATA_IN_PARAMETERS
		AVCodecParameters *p = of.parameters;
		AVPacketSideData *added =
			av_packet_side_data_new(&p->coded_side_data, &p->nb_coded_side_data, packet_type, size, 0);
		data = added ? added->data : NULL;
#else
		data = of.stream ? av_stream_new_side_data(of.stream, packet_type, size) : NULL;
#endif
	}
	return data ? memset(data, 0, size) : NULL;
}

// Newer encoders write HDR metadata into their headers, before they see a frame.
int shim_give_side_data(AVCodecContext *encoder, const AVFrame *frame) {
#if LIBAVCODEC_VERSION_MAJOR >= 61
	for (int i = 0; i < frame->nb_side_data; i++) {
		const AVFrameSideData *side = frame->side_data[i];
		int error = av_frame_side_data_clone(&encoder->decoded_side_data, &encoder->nb_decoded_side_data, side, 0);
		if (error < 0)
			return error;
	}
#endif
	return 0;
}

// Newer versions answer a call for what a codec takes; older ones list it in the codec's members.
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 13, 100)
static const void *supported(const AVCodec *codec, enum AVCodecConfig config) {
	const void *list = NULL;
	return avcodec_get_supported_config(NULL, codec, config, 0, &list, NULL) < 0 ? NULL : list;
}
#define SUPPORTED(codec, config, field) supported(codec, config)
#else
#define SUPPORTED(codec, config, field) codec->field
#endif

const enum AVPixelFormat *shim_pixel_formats(const AVCodec *codec) {
	return SUPPORTED(codec, AV_CODEC_CONFIG_PIX_FORMAT, pix_fmts);
}

const enum AVSampleFormat *shim_sample_formats(const AVCodec *codec) {
	return SUPPORTED(codec, AV_CODEC_CONFIG_SAMPLE_FORMAT, sample_fmts);
}

const int *shim_sample_rates(const AVCodec *codec) {
	return SUPPORTED(codec, AV_CODEC_CONFIG_SAMPLE_RATE, supported_samplerates);
}

const AVChannelLayout *shim_channel_layouts(const AVCodec *codec) {
	return SUPPORTED(codec, AV_CODEC_CONFIG_CHANNEL_LAYOUT, ch_layouts);
}

// The write callback's data is const only in newer versions.
#if LIBAVFORMAT_VERSION_MAJOR >= 61
typedef const uint8_t written_byte;
#else
typedef uint8_t written_byte;
#endif

static int read_io(void *handle, uint8_t *data, int size) {
	return uncvReadIO((uintptr_t)handle, data, size);
}

static int write_io(void *handle, written_byte *data, int size) {
	return uncvWriteIO((uintptr_t)handle, (uint8_t *)data, size);
}

static int64_t seek_io(void *handle, int64_t offset, int whence) {
	return uncvSeekIO((uintptr_t)handle, offset, whence);
}

static int interrupted(void *handle) {
	return uncvInterrupted((uintptr_t)handle);
}

AVIOContext *shim_alloc_io(uintptr_t handle, int size, int writable, int seekable) {
	uint8_t *buffer = av_malloc(size);
	if (!buffer)
		return NULL;
	AVIOContext *io =
		avio_alloc_context(buffer, size, writable, (void *)handle, read_io, write_io, seekable ? seek_io : NULL);
	if (!io)
		av_free(buffer);
	return io;
}

void shim_attach_io(AVFormatContext *format, AVIOContext *io, uintptr_t handle) {
	format->pb = io;
	format->opaque = UNAIDED;
	format->interrupt_callback = (AVIOInterruptCB){interrupted, (void *)handle};
}

static pthread_mutex_t log_lock = PTHREAD_MUTEX_INITIALIZER;
static char first_error[400];

// The first error since the last was taken is the cause; later ones follow from it.
static void keep_error(void *source, int level, const char *format, va_list args) {
	missing_features_watch(source, level, format, args);
	// The bits above the level are a colour.
	if ((level & 0xFF) > AV_LOG_ERROR)
		return;
	pthread_mutex_lock(&log_lock);
	// A message may come in pieces, of which the last ends the line.
	size_t length = strlen(first_error);
	if (length == 0 || first_error[length - 1] != '\n')
		vsnprintf(first_error + length, sizeof first_error - length, format, args);
	pthread_mutex_unlock(&log_lock);
}

void shim_capture_log(void) { av_log_set_callback(keep_error); }

void shim_take_log(char *line, size_t size) {
	pthread_mutex_lock(&log_lock);
	snprintf(line, size, "%s", first_error);
	first_error[0] = 0;
	pthread_mutex_unlock(&log_lock);
}
