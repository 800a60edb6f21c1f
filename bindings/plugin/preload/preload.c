// libuncv-preload.so gives the drop-in to programs that call avformat_open_input. It links only the C library, and
// loads libuncv, and with that Go, when it first meets a file of ours.
#define _GNU_SOURCE
#include "../internal/sniff/sniff.h"
#include "libraries.h"
#include <dlfcn.h>
#include <stdio.h>

// is_in_libuncv is set while this thread is in the drop-in, whose own call of avformat_open_input comes here too.
static _Thread_local int is_in_libuncv;

static void say_cannot_help(const char *url, const char *why) {
	fprintf(stderr, "uncv: cannot help with %s: %s; try `uncv-transcode serve`\n", url ? url : "the input", why);
}

static int open_input(const char *version, void *caller, AVFormatContext **context, const char *url,
                      const AVInputFormat *format, AVDictionary **options) {
	open_function *real = find_real(version, caller);
	if (!real)
		return AVERROR(ENOSYS);
	if (is_in_libuncv)
		return real(context, url, format, options);

	sniff_avio avio;
	int is_linked = find_linked_avio(real, &avio);
	sniff_verdict verdict = sniff_input(*context, url, format, is_linked ? &avio : NULL);
	if (verdict == SNIFF_NOT_OURS)
		return real(context, url, format, options);

	const char *why = "this program has an FFmpeg of its own, not the " LINKED_LIBRARY " that libuncv was built for";
	open_function *drop_in = is_linked ? load_drop_in(&why) : NULL;
	if (!drop_in) {
		say_cannot_help(url, why);
		return real(context, url, format, options);
	}
	is_in_libuncv = 1;
	int status = drop_in(context, url, format, options);
	is_in_libuncv = 0;
	return status;
}

// Each major version of libavformat has a symbol of its own, so a call tells which it means. None is the
// default, which would have two @, so dlsym finds none, and a program that looks for FFmpeg is not fooled.
#define INTERPOSE(major)                                                                                      \
	__attribute__((visibility("default"))) int open_input_##major(                                            \
		AVFormatContext **context, const char *url, const AVInputFormat *format, AVDictionary **options) {    \
		return open_input("LIBAVFORMAT_" #major, __builtin_return_address(0), context, url, format, options); \
	}                                                                                                         \
	__asm__(".symver open_input_" #major ", avformat_open_input@LIBAVFORMAT_" #major)

// versions.map lists the same.
INTERPOSE(57);
INTERPOSE(58);
INTERPOSE(59);
INTERPOSE(60);
INTERPOSE(61);
INTERPOSE(62);
INTERPOSE(63);
