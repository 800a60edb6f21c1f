// The lists of what an input holds, where FFmpeg's versions keep them differently.
#pragma once
#include "shim.h"
#include <libavutil/csp.h>
#include <libavutil/downmix_info.h>
#include <libavutil/replaygain.h>
#include <libavutil/spherical.h>
#include <libavutil/timecode.h>

// Types of side data that only newer versions have. No side data has the type CONTENTS_NONE.
#define CONTENTS_NONE (-1)

#if LIBAVCODEC_VERSION_MAJOR >= 61
#define CONTENTS_PACKET_AMBIENT AV_PKT_DATA_AMBIENT_VIEWING_ENVIRONMENT
#define CONTENTS_FRAME_AMBIENT AV_FRAME_DATA_AMBIENT_VIEWING_ENVIRONMENT
#else
#define CONTENTS_PACKET_AMBIENT CONTENTS_NONE
#define CONTENTS_FRAME_AMBIENT CONTENTS_NONE
#endif

// FFmpeg 7.1
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 19, 100)
#define CONTENTS_PACKET_CROPPING AV_PKT_DATA_FRAME_CROPPING
#define CONTENTS_PACKET_LCEVC AV_PKT_DATA_LCEVC
#define CONTENTS_FRAME_LCEVC AV_FRAME_DATA_LCEVC
#define CONTENTS_FRAME_VIEW_ID AV_FRAME_DATA_VIEW_ID
#define CONTENTS_STEREO_UNSPECIFIED AV_STEREO3D_UNSPEC
#else
#define CONTENTS_PACKET_CROPPING CONTENTS_NONE
#define CONTENTS_PACKET_LCEVC CONTENTS_NONE
#define CONTENTS_FRAME_LCEVC CONTENTS_NONE
#define CONTENTS_FRAME_VIEW_ID CONTENTS_NONE
#define CONTENTS_STEREO_UNSPECIFIED CONTENTS_NONE
#endif

const AVPacketSideData *contents_of_stream(const AVStream *stream, int *count);

// contents_stereo_rig is what newer versions say of the cameras of a stereo pair.
typedef struct {
	int primary_eye;
	unsigned baseline;
	double disparity, field_of_view;
} contents_stereo_rig;
contents_stereo_rig contents_rig(const AVStereo3D *stereo);

// contents_group is a group of streams, which older versions have none of.
typedef struct {
	const char *type;
	AVStream **streams;
	unsigned count;
	AVDictionary *metadata;
} contents_group;
unsigned contents_group_count(const AVFormatContext *format);
contents_group contents_group_at(const AVFormatContext *format, unsigned index);
