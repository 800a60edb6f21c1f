// Decides whether a file is one that FFmpeg needs help with. This is plain C, and calls
// only the C library, so that the preloaded library can ask before it loads Go.
#pragma once
#include <libavformat/avformat.h>
#include <stdint.h>

typedef enum {
	SNIFF_NOT_OURS,
	// The file has pictures that FFmpeg reads too. Only a full parser can tell which is the main one.
	SNIFF_MIXED,
	SNIFF_OURS,
} sniff_verdict;

// sniff_file is bytes that can be read anywhere.
typedef struct {
	// read reports whether it has got all that was asked for.
	int (*read)(void *opaque, uint8_t *to, int size, int64_t offset);
	void *opaque;
	int64_t size;
} sniff_file;

enum { SNIFF_HEADER_SIZE = 8 };

// sniff_starts_with_box reports whether a file's first bytes are those of MP4, HEIF or QuickTime.
int sniff_starts_with_box(const uint8_t header[SNIFF_HEADER_SIZE]);

// sniff_boxes makes a bounded number of small reads, whatever the bytes are.
sniff_verdict sniff_boxes(sniff_file file);

// sniff_avio has the functions of the libavformat that an AVIOContext belongs to.
typedef struct {
	int (*read)(AVIOContext *, unsigned char *, int);
	int64_t (*seek)(AVIOContext *, int64_t, int);
	int64_t (*size)(AVIOContext *);
} sniff_avio;

// sniff_input judges the arguments of avformat_open_input, and leaves the input as it was. Without avio it
// judges only paths, and looks only at those members that have the same place in every version of FFmpeg.
sniff_verdict sniff_input(const AVFormatContext *context, const char *url, const AVInputFormat *format,
                          const sniff_avio *avio);

// sniff_path returns the local path that FFmpeg takes a URL for, or NULL.
const char *sniff_path(const char *url);
