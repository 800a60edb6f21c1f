//go:build cgo

// The drop-in for avformat_open_input. It has the real function open the view of a file.
#include "_cgo_export.h"
#include "internal/sniff/sniff.h"
#include "messages.h"
#include "uncv.h"
#include "view.h"
#include <libavutil/avstring.h>
#include <libavutil/opt.h>
#include <stdlib.h>

// LEFT_TO_FFMPEG is a status beside zero and the errors.
enum { LEFT_TO_FFMPEG = 1 };

// gather_options adds the environment's options to the caller's, for programs that cannot be given any.
static int gather_options(AVDictionary **all, AVDictionary **callers) {
	const char *environment = getenv("UNCV_OPTIONS");
	int status = environment ? av_dict_parse_string(all, environment, "=", ":", 0) : 0;
	if (status < 0) {
		plugin_set_error("UNCV_OPTIONS is not of the form key=value:key=value");
		return status;
	}
	return callers ? av_dict_copy(all, *callers, 0) : 0;
}

// drop_options takes out those of a demuxer, which a program may pass because of a file's name.
static void drop_options(AVDictionary **options, const AVInputFormat *demuxer) {
	for (const AVOption *option = NULL; (option = av_opt_next(&demuxer->priv_class, option));)
		av_dict_set(options, option->name, NULL, 0);
}

// open_url does what libavformat would, so that lists of protocols, their options and io_open all count.
static int open_url(AVFormatContext *context, const char *url, AVDictionary **options) {
	// The default io_open looks at this.
	char *before = context->url;
	context->url = (char *)url;
	int status = context->io_open(context, &context->pb, url, AVIO_FLAG_READ | context->avio_flags, options);
	context->url = before;
	return status;
}

// open_demuxer frees the context if it fails.
static int open_demuxer(AVFormatContext **context, const char *url, const view *v, AVDictionary **options) {
	// The list has allowed the file's own format. That of the view is none of its business.
	char *whitelist = (*context)->format_whitelist;
	(*context)->format_whitelist = NULL;
	int status = avformat_open_input(context, url, v->demuxer, options);
	if (status < 0) {
		av_free(whitelist);
		return status;
	}
	(*context)->format_whitelist = whitelist;
	(*context)->probe_score = AVPROBE_SCORE_MAX;
	return 0;
}

// present opens a context on a view. If it fails it frees the view, and maybe the context.
static int present(AVFormatContext **context, const char *url, view *v, AVDictionary **options) {
	int has_callers_io = (*context)->pb != NULL;
	int status = has_callers_io ? 0 : open_url(*context, url, options);
	AVIOContext *io = (*context)->pb;
	if (status >= 0)
		status = view_lend(v, io);
	if (status >= 0)
		status = open_demuxer(context, url, v, options);
	if (status >= 0) {
		status = view_attach(v, *context);
		if (status < 0)
			avformat_close_input(context);
	}
	if (status < 0) {
		view_free(v);
		if (has_callers_io)
			loan_restore(io);
		else
			avio_close(io);
		return status;
	}
	// libavformat is to close what it would have opened.
	if (!has_callers_io)
		(*context)->flags &= ~AVFMT_FLAG_CUSTOM_IO;
	return 0;
}

static int is_allowed(const AVFormatContext *context, const AVInputFormat *format) {
	return !context->format_whitelist || av_match_list(format->name, context->format_whitelist, ',') > 0;
}

static int open_ours(AVFormatContext **context, const char *url, sniff_verdict verdict, AVDictionary **options) {
	if (!*context)
		*context = avformat_alloc_context();
	if (!*context)
		return AVERROR(ENOMEM);
	int status = av_opt_set_dict(*context, options);
	if (status < 0)
		return status;
	const AVInputFormat *mov = av_find_input_format("mov");
	if (!mov || !is_allowed(*context, mov) || (*context)->skip_initial_bytes != 0)
		return LEFT_TO_FFMPEG;

	view *v;
	status = view_open(&v, *context, url, options);
	if (status == VIEW_CODED)
		return LEFT_TO_FFMPEG;
	if (status < 0 && verdict == SNIFF_MIXED) {
		av_log(NULL, AV_LOG_WARNING, "uncv: %s; the file is left to FFmpeg\n", uncv_last_error());
		return LEFT_TO_FFMPEG;
	}
	if (status < 0)
		return status;
	drop_options(options, mov);
	return present(context, url, v, options);
}

// report logs why a file of ours did not open. A failure within FFmpeg has only its code.
static void report(const char *url, int status) {
	if (!*uncv_last_error()) {
		char message[1024];
		snprintf(message, sizeof message, "%s: %s", url ? url : "", av_err2str(status));
		plugin_set_error(message);
	}
	av_log(NULL, AV_LOG_ERROR, "uncv: %s\n", uncv_last_error());
}

int uncv_avformat_open_input(AVFormatContext **context, const char *url, const AVInputFormat *format,
                             AVDictionary **options) {
	static const sniff_avio avio = {avio_read, avio_seek, avio_size};
	if (*context && (*context)->pb)
		loan_restore((*context)->pb);
	sniff_verdict verdict = sniff_input(*context, url, format, &avio);
	if (verdict == SNIFF_NOT_OURS)
		return avformat_open_input(context, url, format, options);

	// The caller's dictionary changes only on success.
	AVDictionary *left = NULL;
	plugin_set_error("");
	int status = gather_options(&left, options);
	if (status >= 0)
		status = open_ours(context, url, verdict, &left);
	if (status == 0 && options)
		FFSWAP(AVDictionary *, *options, left);
	av_dict_free(&left);
	if (status == LEFT_TO_FFMPEG)
		return avformat_open_input(context, url, format, options);
	if (status < 0) {
		report(url, status);
		avformat_free_context(*context);
		*context = NULL;
	}
	return status;
}
