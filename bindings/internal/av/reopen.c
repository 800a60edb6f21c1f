//go:build cgo

#include "reopen.h"

#include "_cgo_export.h"

static int open_again(AVFormatContext *format, AVIOContext **io, const char *url, int flags, AVDictionary **options) {
	if (flags != AVIO_FLAG_READ)
		return AVERROR(EPERM);
	*io = uncvReopenIO((uintptr_t)format->pb->opaque);
	return *io ? 0 : AVERROR(EIO);
}

// The reader is freed with the writer that it belongs to.
static int close_again(AVFormatContext *format, AVIOContext *io) {
	return 0;
}

void reopen_through_go(AVFormatContext *format) {
	format->io_open = open_again;
	format->io_close2 = close_again;
}
