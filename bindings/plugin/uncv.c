//go:build cgo

// The C side of the interface: Go cannot export const parameters or keep thread-local text.
#include "uncv.h"
#include "_cgo_export.h"
#include "messages.h"
#include <libavutil/error.h>
#include <libavutil/log.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

// The text is on the heap: a library with Go in it that is loaded late has very little thread-local storage.
static pthread_key_t last_error;

__attribute__((constructor)) static void make_last_error(void) { pthread_key_create(&last_error, free); }

const char *uncv_last_error(void) {
	const char *message = pthread_getspecific(last_error);
	return message ? message : "";
}

void plugin_set_error(const char *message) {
	free(pthread_getspecific(last_error));
	pthread_setspecific(last_error, strdup(message));
}

void plugin_warn(const char *message) { av_log(NULL, AV_LOG_WARNING, "uncv: %s\n", message); }

static int missing(void) {
	plugin_set_error("a required argument is NULL");
	return AVERROR(EINVAL);
}

// A reader or writer is never an address, but the number by which Go finds it.

int uncv_reader_open(UncvReader **reader, const char *path, AVDictionary **options) {
	if (reader)
		*reader = NULL;
	if (!reader || !path)
		return missing();
	uintptr_t handle = 0;
	int status = pluginOpenReader(&handle, (char *)path, options);
	*reader = (UncvReader *)handle;
	return status;
}

int uncv_reader_parameters(const UncvReader *reader, AVCodecParameters *parameters) {
	return reader && parameters ? pluginParameters((uintptr_t)reader, parameters) : missing();
}

AVRational uncv_reader_time_base(const UncvReader *reader) {
	return reader ? pluginTimeBase((uintptr_t)reader) : (AVRational){0, 1};
}

AVRational uncv_reader_frame_rate(const UncvReader *reader) {
	return reader ? pluginFrameRate((uintptr_t)reader) : (AVRational){0, 1};
}

int64_t uncv_reader_frame_count(const UncvReader *reader) {
	return reader ? pluginFrameCount((uintptr_t)reader) : 0;
}

int uncv_reader_seek_frame(UncvReader *reader, int64_t index) {
	return reader ? pluginSeekFrame((uintptr_t)reader, index) : missing();
}

int uncv_reader_seek_time(UncvReader *reader, int64_t timestamp) {
	return reader ? pluginSeekTime((uintptr_t)reader, timestamp) : missing();
}

int uncv_reader_read(UncvReader *reader, AVFrame *frame) {
	return reader && frame ? pluginRead((uintptr_t)reader, frame) : missing();
}

void uncv_reader_close(UncvReader **reader) {
	if (reader && *reader) {
		pluginCloseReader((uintptr_t)*reader);
		*reader = NULL;
	}
}

int uncv_writer_open(UncvWriter **writer, const char *path, const char *layout, AVRational time_base,
                     AVDictionary **options) {
	if (writer)
		*writer = NULL;
	if (!writer || !path)
		return missing();
	uintptr_t handle = 0;
	int status = pluginOpenWriter(&handle, (char *)path, (char *)layout, time_base, options);
	*writer = (UncvWriter *)handle;
	return status;
}

int uncv_writer_write(UncvWriter *writer, const AVFrame *frame) {
	return writer && frame ? pluginWrite((uintptr_t)writer, (AVFrame *)frame) : missing();
}

static int end_writer(UncvWriter **writer, int keep) {
	uintptr_t handle = (uintptr_t)*writer;
	*writer = NULL;
	return pluginEndWriter(handle, keep);
}

int uncv_writer_finish(UncvWriter **writer) {
	return writer && *writer ? end_writer(writer, 1) : missing();
}

void uncv_writer_abort(UncvWriter **writer) {
	if (writer && *writer)
		end_writer(writer, 0);
}
