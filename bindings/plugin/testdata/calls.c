// Calls all of the interface as a libav program would. It runs in an empty folder.
#include <assert.h>
#include <errno.h>
#include <string.h>
#include <uncv.h>
#include <unistd.h>

static void write_frames(const char *path, const char *layout, AVDictionary **options) {
	UncvWriter *writer;
	AVFrame *frame = av_frame_alloc();
	frame->format = AV_PIX_FMT_GRAY12LE;
	frame->width = 5;
	frame->height = 3;
	frame->color_trc = AVCOL_TRC_SMPTE2084;
	assert(av_frame_get_buffer(frame, 0) == 0);
	memset(frame->data[0], 0, 3 * frame->linesize[0]);
	assert(uncv_writer_open(&writer, path, layout, (AVRational){1, 50}, options) == 0);
	for (int i = 0; i < 10; i++) {
		((uint16_t *)(frame->data[0] + 2 * frame->linesize[0]))[4] = 4000 + i;
		frame->pts = 2 * i;
		assert(uncv_writer_write(writer, frame) == 0);
	}
	assert(access(path, F_OK) != 0);
	assert(uncv_writer_finish(&writer) == 0 && !writer);
	av_frame_free(&frame);
}

static void read_frames(const char *path) {
	UncvReader *reader;
	AVFrame *frame = av_frame_alloc();
	AVCodecParameters *parameters = avcodec_parameters_alloc();
	assert(uncv_reader_open(&reader, path, NULL) == 0 && uncv_reader_parameters(reader, parameters) == 0);
	assert(parameters->width == 5 && parameters->format == AV_PIX_FMT_GRAY12LE);
	assert(parameters->color_trc == AVCOL_TRC_SMPTE2084);
	assert(uncv_reader_frame_count(reader) == 10 && uncv_reader_time_base(reader).den == 50);
	assert(uncv_reader_seek_time(reader, 15) == 0 && uncv_reader_read(reader, frame) == 0 && frame->pts == 14);
	assert(uncv_reader_seek_frame(reader, 11) == AVERROR(EINVAL));
	assert(uncv_reader_seek_frame(reader, 10) == 0 && uncv_reader_read(reader, frame) == AVERROR_EOF);
	assert(uncv_reader_seek_frame(reader, 9) == 0 && uncv_reader_read(reader, frame) == 0);
	uncv_reader_close(&reader);
	assert(!reader && ((uint16_t *)(frame->data[0] + 2 * frame->linesize[0]))[4] == 4009);
	av_frame_free(&frame);
	avcodec_parameters_free(&parameters);
}

int main(int argc, char **argv) {
	AVDictionary *options = NULL;
	UncvReader *reader;
	UncvWriter *writer;

	av_dict_parse_string(&options, "fragment=0.1,other=1", "=", ",", 0);
	write_frames("fragments.mp4", NULL, &options);
	assert(av_dict_count(options) == 1);
	read_frames("fragments.mp4");
	write_frames("packed.heif", "M12:tiles=2x2", NULL);
	read_frames("packed.heif");

	assert(uncv_reader_open(&reader, "missing", NULL) == AVERROR(ENOENT) && !reader);
	assert(strstr(uncv_last_error(), "missing"));
	assert(uncv_reader_open(&reader, argv[0], NULL) == AVERROR_INVALIDDATA);
	av_dict_set(&options, "max-pixels", "4", 0);
	assert(uncv_reader_open(&reader, "packed.heif", &options) == AVERROR(E2BIG));
	assert(uncv_reader_read(NULL, NULL) == AVERROR(EINVAL));
	assert(uncv_writer_open(&writer, "packed.heif", NULL, (AVRational){1, 25}, NULL) == AVERROR(EEXIST));
	assert(uncv_writer_open(&writer, "new.mp4", "Q8", (AVRational){1, 25}, NULL) == AVERROR(EINVAL) && !writer);

	AVFrame *empty = av_frame_alloc();
	assert(uncv_writer_open(&writer, "new.mp4", NULL, (AVRational){1, 25}, NULL) == 0);
	assert(uncv_writer_write(writer, empty) < 0);
	assert(uncv_writer_finish(&writer) < 0 && access("new.mp4", F_OK) != 0);
	assert(uncv_writer_open(&writer, "new.mp4", NULL, (AVRational){1, 25}, NULL) == 0);
	uncv_writer_abort(&writer);
	av_frame_free(&empty);
	av_dict_free(&options);
	return 0;
}
