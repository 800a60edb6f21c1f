// The C side of a view, which is a file of ours in a form that FFmpeg's own demuxers read.
#pragma once
#include "loan.h"
#include <libavformat/avformat.h>
#include <signal.h>

// VIEW_CODED is the status for a file whose main picture FFmpeg reads as it is.
enum { VIEW_CODED = AVERROR_DECODER_NOT_FOUND };

typedef struct view {
	// Go fills in these. The handle is the number by which it finds its side.
	uintptr_t handle;
	int64_t size;
	const AVInputFormat *demuxer;

	int64_t position;
	// source reads the caller's callbacks. It is NULL if Go reads a path.
	AVIOContext *source;
	AVIOInterruptCB interrupt;
	// signals is the caller's mask while Go runs.
	sigset_t signals;
	loan *loan;
} view;

// view_open opens that of the context's pb or, without one, of the URL. It takes its options out of the dictionary.
int view_open(view **opened, const AVFormatContext *context, const char *url, AVDictionary **options);

// view_lend makes an AVIOContext give the view's bytes until the view is freed.
int view_lend(view *v, AVIOContext *io);

// view_attach tells the streams of an opened view what its container cannot. On success the context owns the view.
int view_attach(view *v, AVFormatContext *context);

void view_free(view *v);

// view_read_source is for Go. It returns zero if it has read all, and otherwise an error.
int view_read_source(view *v, uint8_t *to, int size, int64_t offset);
