#ifndef UNCV_REOPEN_H
#define UNCV_REOPEN_H

#include <libavformat/avformat.h>

// reopen_through_go makes a muxer that opens its own output again get a reader from Go, and no file.
void reopen_through_go(AVFormatContext *format);

#endif
