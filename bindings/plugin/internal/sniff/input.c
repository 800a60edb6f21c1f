//go:build cgo

// Gets at the bytes that avformat_open_input is about to read, where that changes nothing.
#define _FILE_OFFSET_BITS 64
#include "sniff.h"
#include "../../../internal/av/unaided.h"
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

const char *sniff_path(const char *url) {
	static const char in_scheme[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-.";
	if (!url)
		return NULL;
	if (strncmp(url, "file:", strlen("file:")) == 0)
		return url + strlen("file:");
	return url[strspn(url, in_scheme)] == ':' ? NULL : url;
}

static int read_descriptor(void *descriptor, uint8_t *to, int size, int64_t offset) {
	return pread(*(int *)descriptor, to, size, offset) == size;
}

static sniff_verdict look_at_path(const char *path) {
	// Even to open a named pipe or a device has effects.
	struct stat status;
	if (!path || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
		return SNIFF_NOT_OURS;
	int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	if (descriptor < 0)
		return SNIFF_NOT_OURS;
	sniff_verdict verdict = sniff_boxes((sniff_file){read_descriptor, &descriptor, status.st_size});
	close(descriptor);
	return verdict;
}

typedef struct {
	AVIOContext *io;
	const sniff_avio *avio;
} stream;

static int read_stream(void *opaque, uint8_t *to, int size, int64_t offset) {
	stream *s = opaque;
	return s->avio->seek(s->io, offset, SEEK_SET) == offset && s->avio->read(s->io, to, size) == size;
}

// Some callbacks tell a size and refuse to move. A seek to where they are finds those out.
static int really_seeks(AVIOContext *io) { return io->seek(io->opaque, io->pos, SEEK_SET) >= 0; }

static sniff_verdict look_at_stream(AVIOContext *io, const sniff_avio *avio) {
	int says_it_seeks = io->seekable & AVIO_SEEKABLE_NORMAL && io->seek && io->read_packet && !io->write_flag;
	if (!says_it_seeks || avio->seek(io, 0, SEEK_CUR) != 0)
		return SNIFF_NOT_OURS;
	int error = io->error;
	sniff_verdict verdict = SNIFF_NOT_OURS;
	// These bytes stay in the buffer, so the callbacks of any other format are asked for nothing new.
	uint8_t header[SNIFF_HEADER_SIZE];
	int has_header = avio->read(io, header, sizeof header) == sizeof header;
	if (has_header && sniff_starts_with_box(header) && really_seeks(io)) {
		int64_t size = avio->size(io);
		verdict = sniff_boxes((sniff_file){read_stream, &(stream){io, avio}, size > 0 ? size : 0});
	}
	avio->seek(io, 0, SEEK_SET);
	io->error = error;
	return verdict;
}

sniff_verdict sniff_input(const AVFormatContext *context, const char *url, const AVInputFormat *format,
                          const sniff_avio *avio) {
	if (!format && context)
		format = context->iformat;
	// A program that probes by itself names the demuxer of MP4. To name another is to want that one.
	if (format && strncmp(format->name, "mov,", strlen("mov,")) != 0)
		return SNIFF_NOT_OURS;
	if (context && context->pb)
		return avio && context->opaque != UNAIDED ? look_at_stream(context->pb, avio) : SNIFF_NOT_OURS;
	return look_at_path(sniff_path(url));
}
