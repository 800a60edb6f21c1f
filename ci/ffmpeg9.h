// What go-astiav v0.42.0 needs to compile against FFmpeg 9. It is included before every C file.
#ifndef __ASSEMBLER__
#ifndef _GNU_SOURCE
#define _GNU_SOURCE 1
#endif
#include <libavutil/mem.h>
// These codecs are gone. The numbers are ones that no codec has.
enum { AV_CODEC_ID_V308 = 0x7FFFFFF0, AV_CODEC_ID_V408, AV_CODEC_ID_V410 };
#endif
