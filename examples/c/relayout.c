/*
 * Copies the frames of an uncompressed file, from some frame on, into another layout.
 *
 *   cc relayout.c $(pkg-config --cflags --libs uncv) -o relayout
 *   ./relayout capture.mov planar.mp4 yuv422p10le 25
 */
#include <inttypes.h>
#include <libavutil/pixdesc.h>
#include <stdio.h>
#include <stdlib.h>
#include <uncv.h>

static int describe(const UncvReader *reader) {
	AVCodecParameters *parameters = avcodec_parameters_alloc();
	int status = uncv_reader_parameters(reader, parameters);
	AVRational rate = uncv_reader_frame_rate(reader);
	if (status == 0)
		printf("%dx%d %s, %" PRId64 " frames at %d/%d\n",
		       parameters->width, parameters->height, av_get_pix_fmt_name(parameters->format),
		       uncv_reader_frame_count(reader), rate.num, rate.den);
	avcodec_parameters_free(&parameters);
	return status;
}

int main(int argc, char **argv) {
	if (argc < 4 || argc > 5) {
		fprintf(stderr, "usage: %s INPUT OUTPUT LAYOUT [FIRST-FRAME]\n", argv[0]);
		return 2;
	}
	UncvReader *reader = NULL;
	UncvWriter *writer = NULL;
	AVFrame *frame = av_frame_alloc();

	int status = uncv_reader_open(&reader, argv[1], NULL);
	if (status == 0)
		status = describe(reader);
	if (status == 0 && argc == 5)
		status = uncv_reader_seek_frame(reader, atoll(argv[4]));
	if (status == 0)
		status = uncv_writer_open(&writer, argv[2], argv[3], uncv_reader_time_base(reader), NULL);
	while (status == 0) {
		status = uncv_reader_read(reader, frame);
		if (status == 0)
			status = uncv_writer_write(writer, frame);
	}
	if (status == AVERROR_EOF)
		status = uncv_writer_finish(&writer);
	if (status < 0)
		fprintf(stderr, "%s (%s)\n", uncv_last_error(), av_err2str(status));

	/* This does nothing if the writer was finished, or never opened. */
	uncv_writer_abort(&writer);
	uncv_reader_close(&reader);
	av_frame_free(&frame);
	return status < 0;
}
