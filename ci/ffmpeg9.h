// What go-astiav v0.42.0 needs to compile against FFmpeg 9. It is included before every C file.
#ifndef __ASSEMBLER__
// Some of those files define this themselves, but would now be too late for the C library.
#define _GNU_SOURCE
#include <libavutil/mem.h>
#undef _GNU_SOURCE
// These codecs are gone. The numbers are ones that no codec has.
enum { AV_CODEC_ID_V308 = 0x7FFFFFF0, AV_CODEC_ID_V408, AV_CODEC_ID_V410 };
#endif
