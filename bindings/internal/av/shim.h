// What differs between FFmpeg versions, or cannot be said in Go.
#pragma once
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/audio_fifo.h>
#include <libavutil/display.h>
#include <libavutil/imgutils.h>
#include <libavutil/mastering_display_metadata.h>
#include <libavutil/mem.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
#include <libavutil/stereo3d.h>
#include <libswresample/swresample.h>
#include <stdlib.h>

#if LIBAVCODEC_VERSION_INT < AV_VERSION_INT(59, 24, 100)
#error "uncv needs FFmpeg 5.1 or later"
#endif

enum { SHIM_INTERLACED = 1, SHIM_TOP_FIRST = 2 };
int shim_frame_fields(const AVFrame *frame);
void shim_set_frame_fields(AVFrame *frame, int fields);
int64_t *shim_frame_duration(AVFrame *frame);

// shim_side_data reads and adds the side data of a frame or, without one, of a
// stream. Only newer versions have any in bare parameters.
typedef struct {
	AVFrame *frame;
	AVStream *stream;
	AVCodecParameters *parameters;
} shim_side_data;
void *shim_get_side_data(shim_side_data of, int frame_type, int packet_type, size_t *size);
void *shim_new_side_data(shim_side_data of, int frame_type, int packet_type, size_t size);
int shim_give_side_data(AVCodecContext *encoder, const AVFrame *frame);

// These list what an encoder takes, or return NULL if it does not say.
const enum AVPixelFormat *shim_pixel_formats(const AVCodec *codec);
const enum AVSampleFormat *shim_sample_formats(const AVCodec *codec);
const int *shim_sample_rates(const AVCodec *codec);
const AVChannelLayout *shim_channel_layouts(const AVCodec *codec);

// The handle stands for an IO of io.go, which gets the calls.
AVIOContext *shim_alloc_io(uintptr_t handle, int size, int writable, int seekable);
void shim_attach_io(AVFormatContext *format, AVIOContext *io, uintptr_t handle);

void shim_capture_log(void);
void shim_take_log(char *line, size_t size);
