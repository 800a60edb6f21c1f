// Finds the functions of libavformat and libuncv, neither of which the preloaded library links.
#pragma once
#include "../internal/sniff/sniff.h"

// LINKED_LIBRARY is the libavformat that libuncv links.
#define LINKED_LIBRARY "libavformat.so." AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR)

typedef int open_function(AVFormatContext **, const char *, const AVInputFormat *, AVDictionary **);

// find_real returns the avformat_open_input that the code at an address would have called without this library.
open_function *find_real(const char *version, void *caller);

// find_linked_avio reports whether a function is that of LINKED_LIBRARY, and if so finds its others.
int find_linked_avio(open_function *real, sniff_avio *avio);

// load_drop_in returns uncv_avformat_open_input, or NULL and the reason.
open_function *load_drop_in(const char **why);
