//go:build cgo

#include "missing_features.h"
#include "shim.h"
#include <pthread.h>
#include <stdio.h>
#include <string.h>

enum { FEATURE_SIZE = 200 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static char first_feature[FEATURE_SIZE];
static int of_decoder;

// FFmpeg logs a feature's name as one warning, and this as the next.
static const char complaint[] = " is not implemented.";
static _Thread_local char last_warning[FEATURE_SIZE];

static int is_decoder(void *source) {
	if (!source || *(const AVClass **)source != avcodec_get_class())
		return 0;
	return av_codec_is_decoder(((AVCodecContext *)source)->codec);
}

void missing_features_watch(void *source, int level, const char *format, va_list args) {
	// The bits above the level are a colour.
	if ((level & 0xFF) != AV_LOG_WARNING)
		return;
	if (strncmp(format, complaint, strlen(complaint)) != 0) {
		va_list copy;
		va_copy(copy, args);
		vsnprintf(last_warning, sizeof last_warning, format, copy);
		va_end(copy);
		return;
	}
	pthread_mutex_lock(&lock);
	if (!first_feature[0]) {
		memcpy(first_feature, last_warning, sizeof first_feature);
		of_decoder = is_decoder(source);
	}
	pthread_mutex_unlock(&lock);
}

int missing_features_take(char *feature, size_t size) {
	pthread_mutex_lock(&lock);
	snprintf(feature, size, "%s", first_feature);
	first_feature[0] = 0;
	int result = of_decoder;
	pthread_mutex_unlock(&lock);
	return result;
}
