//go:build cgo

#include "contents.h"

const AVPacketSideData *contents_of_stream(const AVStream *stream, int *count) {
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
	*count = stream->codecpar->nb_coded_side_data;
	return stream->codecpar->coded_side_data;
#else
	*count = stream->nb_side_data;
	return stream->side_data;
#endif
}

contents_stereo_rig contents_rig(const AVStereo3D *stereo) {
	contents_stereo_rig rig = {0};
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(61, 19, 100)
	rig.primary_eye = stereo->primary_eye;
	rig.baseline = stereo->baseline;
	if (stereo->horizontal_disparity_adjustment.den)
		rig.disparity = av_q2d(stereo->horizontal_disparity_adjustment);
	if (stereo->horizontal_field_of_view.den)
		rig.field_of_view = av_q2d(stereo->horizontal_field_of_view);
#endif
	return rig;
}

#if LIBAVFORMAT_VERSION_MAJOR >= 61
unsigned contents_group_count(const AVFormatContext *format) { return format->nb_stream_groups; }

contents_group contents_group_at(const AVFormatContext *format, unsigned index) {
	const AVStreamGroup *group = format->stream_groups[index];
	const char *type = avformat_stream_group_name(group->type);
	return (contents_group){type, group->streams, group->nb_streams, group->metadata};
}
#else
unsigned contents_group_count(const AVFormatContext *format) { return 0; }

contents_group contents_group_at(const AVFormatContext *format, unsigned index) { return (contents_group){0}; }
#endif
