/*
 * libuncv: ISO/IEC 23001-17 video and images for programs that use FFmpeg.
 * It has a drop-in for avformat_open_input(), and a reader and a writer of AVFrames.
 *
 * Compile and link with `pkg-config --cflags --libs uncv`, against the FFmpeg
 * that the library was built with.
 *
 * A function that returns int gives 0, or a negative AVERROR code:
 *   AVERROR_EOF           there are no more frames
 *   AVERROR_INVALIDDATA   the file, or a frame, is malformed or cut off
 *   AVERROR_PATCHWELCOME  it is valid, but not supported
 *   AVERROR(EINVAL)       an argument or an option is wrong
 *   AVERROR(E2BIG)        the file is over a limit
 *   AVERROR(errno)        the system's own failure, such as ENOENT or ENOSPC
 * uncv_last_error() then says it in words. Warnings go to av_log().
 *
 * A reader or writer is for one thread at a time. Different ones are independent.
 * As in libavformat, `options` may be NULL, and is left with the entries that
 * were not understood.
 */
#ifndef UNCV_H
#define UNCV_H

#ifdef __cplusplus
extern "C" {
#endif

#include <libavcodec/codec_par.h>
#include <libavformat/avformat.h>
#include <libavutil/dict.h>
#include <libavutil/frame.h>
#include <libavutil/rational.h>
#include <stdint.h>

typedef struct UncvReader UncvReader;
typedef struct UncvWriter UncvWriter;

/* The message of this thread's latest failure, valid until its next. Never NULL. */
const char *uncv_last_error(void);

/*
 * A drop-in for avformat_open_input(), with the same arguments and results. It also
 * opens uncv tracks and unci items, and the uncompressed QuickTime files that FFmpeg
 * misreads, from a path or from a seekable AVIOContext in (*context)->pb. Any other
 * input goes to avformat_open_input() untouched.
 *
 * Go on with av_read_frame(), av_seek_frame() and the rest of libavformat.
 * avformat_close_input() frees everything. Your own AVIOContext stays yours to free.
 * Until the context is closed it gives other bytes than the file's; to use it
 * afterwards, start with avio_seek(). Its callbacks are only called in your thread.
 *
 * Options: libavformat's; those of uncv_reader_open(); "ignore_editlist", 1 to get
 * every stored frame. The MP4 demuxer's others are accepted and have no effect.
 * The environment variable UNCV_OPTIONS gives defaults, as in "track=2:allow-external=1".
 */
int uncv_avformat_open_input(AVFormatContext **context, const char *url, const AVInputFormat *format, AVDictionary **options);

/*
 * Opens the first video track, else the primary image, of an uncompressed MP4,
 * HEIF or QuickTime file. On failure *reader is NULL.
 *
 * Options: "track" or "item", an ID; "allow-external", 1 to follow references
 * out of the file's folder; "max-pixels" and the other limits, as the command has them.
 */
int uncv_reader_open(UncvReader **reader, const char *path, AVDictionary **options);

/* Describes the first frame as raw video: size, pixel format, colour, aspect and field order. */
int uncv_reader_parameters(const UncvReader *reader, AVCodecParameters *parameters);

/* The unit of the frames' timestamps and durations. */
AVRational uncv_reader_time_base(const UncvReader *reader);

/* Frames per second, or 0/1 if that varies or the source is an image. */
AVRational uncv_reader_frame_rate(const UncvReader *reader);

int64_t uncv_reader_frame_count(const UncvReader *reader);

/* Makes frame `index`, counted from 0, the next. */
int uncv_reader_seek_frame(UncvReader *reader, int64_t index);

/* Makes the frame that is under way at `timestamp` the next. */
int uncv_reader_seek_time(UncvReader *reader, int64_t timestamp);

/*
 * Unreferences `frame` and fills it with the next one. It has the stored values
 * if some pixel format holds them, and otherwise a rendered picture. Its memory
 * is counted by reference and may outlive the reader.
 */
int uncv_reader_read(UncvReader *reader, AVFrame *frame);

/* Frees the reader, which may be NULL, and sets *reader to NULL. */
void uncv_reader_close(UncvReader **reader);

/*
 * Starts a file of one video track. Nothing appears at `path` until
 * uncv_writer_finish() succeeds. On failure *writer is NULL.
 *
 * `layout` is a profile, a pixel format or a list of components, as the command's
 * --layout. NULL means the one that holds the frames' pixel format exactly.
 *
 * Options: "format", one of mp4, heif and mov (by default the path's extension,
 * else mp4); "fragment", the seconds of each fragment; "overwrite", 1 to replace a file.
 */
int uncv_writer_open(UncvWriter **writer, const char *path, const char *layout, AVRational time_base, AVDictionary **options);

/*
 * Stores a frame with its labels. The frame stays the caller's. It lasts until
 * the next one's pts; the last keeps its own duration, or that of the one before.
 * After a failure, finishing fails too.
 */
int uncv_writer_write(UncvWriter *writer, const AVFrame *frame);

/* Completes the file and gives it its name. In any case frees the writer and sets *writer to NULL. */
int uncv_writer_finish(UncvWriter **writer);

/* Discards the file, frees the writer, which may be NULL, and sets *writer to NULL. */
void uncv_writer_abort(UncvWriter **writer);

#ifdef __cplusplus
}
#endif

#endif
