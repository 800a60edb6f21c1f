/*
 * Lists the streams of any file that FFmpeg or libuncv reads, and counts their packets from some second on.
 *
 *   cc packets.c $(pkg-config --cflags --libs uncv) -o packets
 *   ./packets master.mp4 60
 */
#include <stdio.h>
#include <stdlib.h>
#include <uncv.h>

int main(int argc, char **argv) {
	if (argc != 3) {
		fprintf(stderr, "usage: %s INPUT SECONDS\n", argv[0]);
		return 2;
	}
	AVFormatContext *input = NULL;
	AVPacket *packet = av_packet_alloc();

	/* This is the only call that is not FFmpeg's own. */
	int status = uncv_avformat_open_input(&input, argv[1], NULL, NULL);
	if (status >= 0)
		status = avformat_find_stream_info(input, NULL);
	if (status >= 0) {
		av_dump_format(input, 0, argv[1], 0);
		status = av_seek_frame(input, -1, atof(argv[2]) * AV_TIME_BASE, AVSEEK_FLAG_BACKWARD);
	}
	long frames = 0, others = 0;
	while (status >= 0 && (status = av_read_frame(input, packet)) >= 0) {
		if (input->streams[packet->stream_index]->codecpar->codec_type == AVMEDIA_TYPE_VIDEO)
			frames++;
		else
			others++;
		av_packet_unref(packet);
	}
	if (status == AVERROR_EOF)
		printf("%ld frames, %ld other packets\n", frames, others);
	else
		fprintf(stderr, "%s: %s\n", argv[1], av_err2str(status));

	av_packet_free(&packet);
	avformat_close_input(&input);
	return status != AVERROR_EOF;
}
