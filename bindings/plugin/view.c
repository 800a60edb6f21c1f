//go:build cgo

#include "view.h"
#include "_cgo_export.h"
#include "internal/sniff/sniff.h"
#include "messages.h"
#include "signals.h"
#include "uncv.h"

// Go's threads do not survive a fork, so in the child a call to Go could wait for ever.
static int is_forked;

static void note_fork(void) { is_forked = 1; }

__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(NULL, NULL, note_fork); }

static int refuse_fork(void) {
	plugin_set_error("a child process cannot use what its parent had loaded or opened before the fork");
	return AVERROR(ENOSYS);
}

int view_read_source(view *v, uint8_t *to, int size, int64_t offset) {
	// The caller's callbacks may wait, and a signal must be able to end that.
	restore_signals(&v->signals);
	v->source->error = 0;
	int64_t status = avio_seek(v->source, offset, SEEK_SET);
	if (status >= 0)
		status = avio_read(v->source, to, size);
	hold_signals();
	if (status == size)
		return 0;
	if (v->source->error < 0)
		return v->source->error;
	return status < 0 && status != AVERROR_EOF ? status : AVERROR(EIO);
}

static int read_view(void *opaque, uint8_t *to, int size) {
	view *v = opaque;
	if (v->interrupt.callback && v->interrupt.callback(v->interrupt.opaque))
		return AVERROR_EXIT;
	if (v->position >= v->size)
		return AVERROR_EOF;
	size = FFMIN(size, v->size - v->position);
	v->signals = hold_signals();
	int status = is_forked ? refuse_fork() : pluginReadView(v->handle, to, size, v->position);
	restore_signals(&v->signals);
	if (status < 0) {
		av_log(NULL, AV_LOG_ERROR, "uncv: %s\n", uncv_last_error());
		return status;
	}
	v->position += size;
	return size;
}

static int64_t seek_view(void *opaque, int64_t offset, int whence) {
	view *v = opaque;
	if (whence & AVSEEK_SIZE)
		return v->size;
	// An AVIOContext turns all other kinds of seek into this one.
	if ((whence & ~AVSEEK_FORCE) != SEEK_SET || offset < 0)
		return AVERROR(EINVAL);
	v->position = offset;
	return offset;
}

// open_source makes a second AVIOContext on the callbacks of one that is going to be lent, and returns its size.
static int64_t open_source(view *v, AVIOContext *io) {
	enum { BUFFER_SIZE = 32 << 10 };
	int64_t size = avio_size(io);
	int64_t status = io->seek(io->opaque, 0, SEEK_SET);
	if (status < 0)
		return status;
	uint8_t *buffer = av_malloc(BUFFER_SIZE);
	if (buffer)
		v->source = avio_alloc_context(buffer, BUFFER_SIZE, 0, io->opaque, io->read_packet, NULL, io->seek);
	if (v->source)
		return size;
	av_free(buffer);
	return AVERROR(ENOMEM);
}

static int start(view *v, const AVFormatContext *context, const char *url, AVDictionary **options) {
	int64_t source_size = 0;
	const char *name = url && *url ? url : "the input";
	if (context->pb) {
		source_size = open_source(v, context->pb);
	} else {
		name = sniff_path(url);
		// As in FFmpeg, it is up to a caller's own callbacks to heed this.
		v->interrupt = context->interrupt_callback;
	}
	if (source_size < 0)
		return source_size;
	v->signals = hold_signals();
	int status = pluginOpenView(v, (char *)name, source_size, options);
	restore_signals(&v->signals);
	return status;
}

int view_open(view **opened, const AVFormatContext *context, const char *url, AVDictionary **options) {
	if (is_forked)
		return refuse_fork();
	view *v = av_mallocz(sizeof *v);
	if (!v)
		return AVERROR(ENOMEM);
	int status = start(v, context, url, options);
	if (status == 0) {
		*opened = v;
		return 0;
	}
	view_free(v);
	// The caller's AVIOContext must find its callbacks where it has left them.
	if (context->pb)
		context->pb->seek(context->pb->opaque, context->pb->pos, SEEK_SET);
	return status;
}

int view_lend(view *v, AVIOContext *io) {
	v->loan = loan_begin(io, (io_callbacks){v, read_view, seek_view});
	return v->loan ? 0 : AVERROR(ENOMEM);
}

// set_times counts from the first picture or sound, as programs do. Matroska's own duration counts from zero.
static void set_times(AVFormatContext *context) {
	int64_t start = INT64_MAX, end = 0;
	for (unsigned i = 0; i < context->nb_streams; i++) {
		const AVStream *s = context->streams[i];
		if (s->codecpar->codec_type == AVMEDIA_TYPE_SUBTITLE)
			continue;
		start = FFMIN(start, av_rescale_q(s->start_time, s->time_base, AV_TIME_BASE_Q));
		end = FFMAX(end, av_rescale_q(s->start_time + s->duration, s->time_base, AV_TIME_BASE_Q));
	}
	context->start_time = start;
	context->duration = end - start;
}

static void free_with_stream(void *v, uint8_t *unused) { view_free(v); }

int view_attach(view *v, AVFormatContext *context) {
	v->signals = hold_signals();
	int status = pluginAmendStreams(v->handle, context);
	restore_signals(&v->signals);
	if (status < 0)
		return status;
	set_times(context);
	// With a thinned index, a seek in a long file would land some frames early.
	context->max_index_size = INT_MAX;

	// A context has no hook for its end, but it releases each stream's attached picture.
	// Nothing else looks at that, unless the stream's disposition says that it has one.
	AVPacket *hook = &context->streams[0]->attached_pic;
	hook->buf = av_buffer_create((uint8_t *)v, 0, free_with_stream, v, AV_BUFFER_FLAG_READONLY);
	if (!hook->buf)
		return AVERROR(ENOMEM);
	hook->data = hook->buf->data;
	return 0;
}

void view_free(view *v) {
	if (v->loan)
		loan_end(v->loan, v->source != NULL);
	if (v->handle && !is_forked) {
		sigset_t signals = hold_signals();
		pluginCloseView(v->handle);
		restore_signals(&signals);
	}
	if (v->source)
		av_free(v->source->buffer);
	avio_context_free(&v->source);
	av_free(v);
}
