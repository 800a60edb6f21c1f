// Holds the drop-in to the contract of avformat_open_input. It runs in the folder that dropin_test.go fills.
#include <assert.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <malloc.h>
#include <pthread.h>
#include <string.h>
#include <sys/wait.h>
#include <uncv.h>
#include <unistd.h>

// Each value of a frame of counting.mp4 is the frame's number.
enum { FRAMES = 50, FRAME_SIZE = 256 * 128 };

static void expect_frame(AVFormatContext *context, int number) {
	AVPacket *packet = av_packet_alloc();
	do {
		av_packet_unref(packet);
		assert(av_read_frame(context, packet) == 0);
	} while (packet->stream_index != 0);
	assert(packet->size == FRAME_SIZE && packet->data[0] == number && packet->data[FRAME_SIZE - 1] == number);
	av_packet_free(&packet);
}

static void expect_counting(AVFormatContext *context) {
	AVStream *video = context->streams[0];
	assert(context->nb_streams == 2 && video->id == 1 && video->nb_frames == FRAMES);
	assert(video->avg_frame_rate.num == 60000 && video->avg_frame_rate.den == 1001);
	expect_frame(context, 0);
	for (int n = FRAMES - 1; n >= 0; n -= 7) {
		int64_t time = av_rescale_q(n, av_inv_q(video->avg_frame_rate), video->time_base);
		assert(av_seek_frame(context, 0, time, AVSEEK_FLAG_BACKWARD) >= 0);
		expect_frame(context, n);
	}
}

// open_with returns the status, and the keys of the options that are left.
static int open_with(AVFormatContext **context, const char *url, const char *options, char left[100]) {
	AVDictionary *dictionary = NULL;
	assert(av_dict_parse_string(&dictionary, options, "=", ":", 0) == 0);
	int status = uncv_avformat_open_input(context, url, NULL, &dictionary);
	assert((status < 0) == (*context == NULL));
	*left = 0;
	for (AVDictionaryEntry *e = NULL; (e = av_dict_get(dictionary, "", e, AV_DICT_IGNORE_SUFFIX));)
		strcat(left, e->key);
	av_dict_free(&dictionary);
	return status;
}

// demuxer_of returns the start of the name of the one that opens a file.
static const char *demuxer_of(const char *url, const char *options) {
	static _Thread_local char name[4];
	char left[100];
	AVFormatContext *context = NULL;
	assert(open_with(&context, url, options, left) == 0);
	memcpy(name, context->iformat->name, 3);
	avformat_close_input(&context);
	return name;
}

static int status_of(const char *url, const char *options) {
	char left[100];
	AVFormatContext *context = NULL;
	int status = open_with(&context, url, options, left);
	avformat_close_input(&context);
	return status;
}

static void paths_and_options(void) {
	char left[100];
	AVFormatContext *context = NULL;
	const char *options = "track=1:max-pixels=1e6:ignore_editlist=true:"
	                      "advanced_editlist=0:blocksize=99:probesize=5000:x=1";
	assert(open_with(&context, "file:counting.mp4", options, left) == 0);
	assert(strcmp(left, "x") == 0 && context->probesize == 5000);
	assert(strcmp(context->url, "file:counting.mp4") == 0 && !(context->flags & AVFMT_FLAG_CUSTOM_IO));
	expect_counting(context);
	avformat_close_input(&context);

	assert(strcmp(demuxer_of("counting.mp4", "format_whitelist=mp4:protocol_whitelist=file"), "mat") == 0);
	assert(strcmp(demuxer_of("plain.mov", ""), "mov") == 0);
	assert(strcmp(demuxer_of("coded-first.mov", ""), "mov") == 0);
	assert(strcmp(demuxer_of("coded-first.mov", "track=2"), "mat") == 0);

	AVDictionary *size = NULL;
	av_dict_set(&size, "video_size", "2x2", 0);
	assert(uncv_avformat_open_input(&context, "counting.mp4", av_find_input_format("rawvideo"), &size) == 0);
	assert(context->streams[0]->codecpar->width == 2);
	avformat_close_input(&context);
	av_dict_free(&size);
}

static int interrupts(void *flag) { return *(int *)flag; }

static int refuse_to_open(AVFormatContext *s, AVIOContext **io, const char *url, int flags, AVDictionary **options) {
	return AVERROR(EACCES);
}

static void failures(void) {
	char left[100];
	AVFormatContext *context = avformat_alloc_context();
	assert(open_with(&context, "counting.mp4", "max-pixels=5", left) == AVERROR(E2BIG));
	assert(strcmp(left, "max-pixels") == 0 && strstr(uncv_last_error(), "counting.mp4: "));
	assert(status_of("missing.mp4", "") == AVERROR(ENOENT));
	assert(status_of("cut.mp4", "") == AVERROR_INVALIDDATA);
	assert(status_of("counting.mp4", "track=9") == AVERROR(EINVAL));
	assert(status_of("counting.mp4", "probesize=wrong") < 0);
	assert(status_of("counting.mp4", "format_whitelist=matroska") == AVERROR(EINVAL));
	assert(status_of("counting.mp4", "protocol_whitelist=pipe") == AVERROR(EINVAL));
	assert(status_of("counting.mp4", "protocol_blacklist=file") == AVERROR(EINVAL));

	context = avformat_alloc_context();
	context->io_open = refuse_to_open;
	assert(open_with(&context, "counting.mp4", "", left) == AVERROR(EACCES));

	int is_interrupted = 0;
	context = avformat_alloc_context();
	context->interrupt_callback = (AVIOInterruptCB){interrupts, &is_interrupted};
	assert(open_with(&context, "counting.mp4", "", left) == 0);
	is_interrupted = 1;
	AVPacket *packet = av_packet_alloc();
	int status, count = 0;
	for (; (status = av_read_frame(context, packet)) == 0; count++)
		av_packet_unref(packet);
	assert(status == AVERROR_EXIT && count < 3);
	av_packet_free(&packet);
	avformat_close_input(&context);

	context = avformat_alloc_context();
	context->interrupt_callback = (AVIOInterruptCB){interrupts, &is_interrupted};
	assert(open_with(&context, "counting.mp4", "", left) < 0);
}

typedef struct {
	int descriptor;
	pthread_t thread;
	// failure, unless zero, is what reads return.
	int failure;
	int refuses_to_move;
} own_file;

static int read_own(void *opaque, uint8_t *to, int size) {
	own_file *file = opaque;
	assert(pthread_equal(file->thread, pthread_self()));
	if (file->failure)
		return file->failure;
	int count = read(file->descriptor, to, size);
	return count > 0 ? count : AVERROR_EOF;
}

static int64_t seek_own(void *opaque, int64_t offset, int whence) {
	own_file *file = opaque;
	if (whence & AVSEEK_SIZE || file->refuses_to_move)
		return AVERROR(ENOSYS);
	return lseek(file->descriptor, offset, whence & ~AVSEEK_FORCE);
}

static AVIOContext *open_own(const char *path) {
	own_file *file = av_mallocz(sizeof *file);
	*file = (own_file){open(path, O_RDONLY), pthread_self()};
	return avio_alloc_context(av_malloc(4096), 4096, 0, file, read_own, NULL, seek_own);
}

static void free_own(AVIOContext *io) {
	close(((own_file *)io->opaque)->descriptor);
	av_free(io->opaque);
	av_free(io->buffer);
	avio_context_free(&io);
}

// open_on returns NULL if it fails.
static AVFormatContext *open_on(AVIOContext *io, const AVInputFormat *format) {
	AVFormatContext *context = avformat_alloc_context();
	context->pb = io;
	int status = uncv_avformat_open_input(&context, NULL, format, NULL);
	assert((status < 0) == (context == NULL));
	return context;
}

static void expect_start_of_file(AVIOContext *io) {
	uint8_t header[8];
	assert(avio_seek(io, 0, SEEK_SET) == 0 && avio_read(io, header, 8) == 8 && memcmp(header + 4, "ftyp", 4) == 0);
	assert(avio_seek(io, 0, SEEK_SET) == 0);
}

static void *own_contexts(void *unused) {
	// The caller's context can be used again.
	AVIOContext *io = open_own("counting.mp4");
	for (int i = 0; i < 2; i++) {
		AVFormatContext *context = open_on(io, i ? av_find_input_format("mp4") : NULL);
		assert(context->pb == io && context->flags & AVFMT_FLAG_CUSTOM_IO);
		expect_counting(context);
		avformat_close_input(&context);
		expect_start_of_file(io);
	}

	// Its failure is no end of the file, and it can be freed first.
	AVFormatContext *context = open_on(io, NULL);
	((own_file *)io->opaque)->failure = AVERROR(ENXIO);
	AVPacket *packet = av_packet_alloc();
	int status;
	while ((status = av_read_frame(context, packet)) == 0)
		av_packet_unref(packet);
	assert(status == AVERROR(ENXIO));
	av_packet_free(&packet);
	free_own(context->pb);
	avformat_close_input(&context);

	// It may be FFmpeg's own.
	assert(avio_open(&io, "counting.mp4", AVIO_FLAG_READ) == 0);
	context = open_on(io, NULL);
	expect_counting(context);
	avformat_close_input(&context);
	avio_closep(&io);

	io = open_own("cut.mp4");
	assert(!open_on(io, NULL));
	expect_start_of_file(io);
	free_own(io);

	// Other files reach FFmpeg from their start, even through callbacks that only claim to seek.
	const char *others[] = {"plain.mov", "coded-first.mov", "plain.mov"};
	for (int i = 0; i < 3; i++) {
		io = open_own(others[i]);
		((own_file *)io->opaque)->refuses_to_move = i == 2;
		context = open_on(io, NULL);
		assert(context && strncmp(context->iformat->name, "mov", 3) == 0 && context->streams[0]->nb_frames == 2);
		avformat_close_input(&context);
		free_own(io);
	}
	return NULL;
}

static own_file *global_file;

static int read_global(void *unused, uint8_t *to, int size) { return read_own(global_file, to, size); }

static int64_t seek_global(void *unused, int64_t offset, int whence) { return seek_own(global_file, offset, whence); }

static void readers_with_one_opaque_pointer(void) {
	AVIOContext *first = open_own("counting.mp4"), *holder = open_own("counting.mp4");
	global_file = holder->opaque;
	AVIOContext *second = avio_alloc_context(av_malloc(99), 99, 0, first->opaque, read_global, NULL, seek_global);
	AVFormatContext *contexts[] = {open_on(first, NULL), open_on(second, NULL)};
	for (int i = 0; i < 2; i++) {
		expect_counting(contexts[i]);
		avformat_close_input(&contexts[i]);
	}
	expect_start_of_file(second);
	av_free(second->buffer);
	avio_context_free(&second);
	free_own(first);
	free_own(holder);
}

static void *open_and_close(void *unused) {
	for (int i = 0; i < 20; i++)
		assert(status_of("counting.mp4", "") == 0);
	return own_contexts(NULL);
}

static void threads(void) {
	pthread_t all[4];
	for (int i = 0; i < 4; i++)
		assert(pthread_create(&all[i], NULL, open_and_close, NULL) == 0);
	for (int i = 0; i < 4; i++)
		assert(pthread_join(all[i], NULL) == 0);
}

// A child gets an error, and does not wait for threads that it lacks.
static void forks(void) {
	AVFormatContext *context = NULL;
	assert(uncv_avformat_open_input(&context, "counting.mp4", NULL, NULL) == 0);
	if (fork() == 0) {
		avformat_close_input(&context);
		_exit(status_of("counting.mp4", "") != AVERROR(ENOSYS) || status_of("plain.mov", "") != 0);
	}
	int status;
	assert(wait(&status) > 0 && status == 0);
	expect_counting(context);
	avformat_close_input(&context);
}

static int count_descriptors(void) {
	DIR *folder = opendir("/proc/self/fd");
	int count = 0;
	while (readdir(folder))
		count++;
	closedir(folder);
	return count;
}

static void one_round(void) {
	paths_and_options();
	failures();
	own_contexts(NULL);
}

// Caches fill at first, but a leak makes every round grow the heap. A handle that was left would hold its file open.
static void nothing_leaks(void) {
	enum { MOST_ROUNDS = 200, STEADY_ROUNDS = 5 };
	int descriptors = count_descriptors();
	for (int round = 0, steady = 0; steady < STEADY_ROUNDS; round++) {
		assert(round < MOST_ROUNDS);
		size_t heap = mallinfo2().uordblks;
		one_round();
		assert(count_descriptors() == descriptors);
		steady = mallinfo2().uordblks <= heap ? steady + 1 : 0;
	}
}

int main(void) {
	av_log_set_level(AV_LOG_QUIET);
	one_round();
	readers_with_one_opaque_pointer();
	threads();
	forks();
	nothing_leaks();
	return 0;
}
