//go:build cgo

// The walk through a file's boxes.
#include "sniff.h"
#include <string.h>

// MOST_READS bounds the work. A track takes about twenty, and an item two.
enum { MOST_READS = 200000 };

typedef struct {
	sniff_file file;
	int reads;
	// These say which kinds of picture have been seen.
	int has_ours;
	int has_others;
} walk;

// A box is a type and the range of its payload. One that is missing has an empty range.
typedef struct {
	char type[4];
	int64_t start, end;
} box;

static int is(const void *code, const char *type) { return memcmp(code, type, 4) == 0; }

// is_among looks in a list of types that are parted by commas.
static int is_among(const void *code, const char *types) {
	for (size_t at = 0; at < strlen(types); at += 5)
		if (is(code, types + at))
			return 1;
	return 0;
}

static uint64_t big_endian(const uint8_t *bytes, int size) {
	uint64_t value = 0;
	for (int i = 0; i < size; i++)
		value = value << 8 | bytes[i];
	return value;
}

// peek reads from an offset of a payload, and reports whether the bytes are there.
static int peek(walk *w, box b, int offset, uint8_t *to, int size) {
	if (b.end - b.start < offset + size || w->reads == MOST_READS)
		return 0;
	w->reads++;
	return w->file.read(w->file.opaque, to, size, b.start + offset);
}

// after returns what is left of a payload without some fields.
static box after(box b, int size) {
	b.start = b.end - b.start < size ? b.end : b.start + size;
	return b;
}

// take removes the first child from a payload, and reports whether there is one. A child that is cut off counts.
static int take(walk *w, box *rest, box *child) {
	enum { TO_THE_END = 0, HAS_LONG_SIZE = 1 };
	uint8_t header[SNIFF_HEADER_SIZE];
	int header_size = sizeof header;
	if (!peek(w, *rest, 0, header, sizeof header))
		return 0;
	memcpy(child->type, header + 4, 4);
	uint64_t left = rest->end - rest->start;
	uint64_t size = big_endian(header, 4);
	if (size == TO_THE_END) {
		size = left;
	} else if (size == HAS_LONG_SIZE) {
		if (!peek(w, *rest, header_size, header, 8))
			return 0;
		size = big_endian(header, 8);
		header_size += 8;
	}
	if (size < (uint64_t)header_size)
		return 0;
	child->start = rest->start + header_size;
	child->end = rest->start + (size < left ? size : left);
	rest->start = child->end;
	return 1;
}

static box find(walk *w, box parent, const char *type) {
	for (box child; take(w, &parent, &child);)
		if (is(child.type, type))
			return child;
	return (box){0};
}

// The places of fields in a visual sample entry, and the size of them all.
enum { ENTRY_VENDOR = 12, ENTRY_WIDTH = 24, ENTRY_HEIGHT = 26, ENTRY_FIELDS = 78 };

// FFmpeg takes all frames as woven. It gives its own woven frames the label for separate fields.
static int has_separate_fields(walk *w, box entry) {
	enum { TOP_STORED_FIRST = 1, BOTTOM_STORED_FIRST = 6 };
	uint8_t vendor[4], fiel[2];
	if (!peek(w, entry, ENTRY_VENDOR, vendor, sizeof vendor) || is(vendor, "FFMP"))
		return 0;
	if (!peek(w, find(w, after(entry, ENTRY_FIELDS), "fiel"), 0, fiel, sizeof fiel))
		return 0;
	return fiel[0] == 2 && (fiel[1] == TOP_STORED_FIRST || fiel[1] == BOTTOM_STORED_FIRST);
}

// first_sample_size returns zero if the table does not say.
static uint64_t first_sample_size(walk *w, box stbl) {
	enum { COMMON_SIZE = 4, FIRST_SIZE = 12 };
	box stsz = find(w, stbl, "stsz");
	uint8_t size[4];
	if (!peek(w, stsz, COMMON_SIZE, size, sizeof size))
		return 0;
	if (big_endian(size, 4) == 0 && !peek(w, stsz, FIRST_SIZE, size, sizeof size))
		return 0;
	return big_endian(size, 4);
}

// FFmpeg 5.1 reads rows of v210 that are padded to 128 bytes or to 64, but not to 32 or 16. Later ones read all.
static int has_short_rows(walk *w, box entry, box stbl) {
	uint8_t fields[ENTRY_HEIGHT + 2];
	if (LIBAVFORMAT_VERSION_MAJOR > 59 || !is(entry.type, "v210") || !peek(w, entry, 0, fields, sizeof fields))
		return 0;
	// 64 bytes hold 24 pixels.
	uint64_t row_size = (big_endian(fields + ENTRY_WIDTH, 2) + 23) / 24 * 64;
	uint64_t size = first_sample_size(w, stbl);
	return size > 0 && size < row_size * big_endian(fields + ENTRY_HEIGHT, 2);
}

static int is_our_entry(walk *w, box entry, box stbl) {
	if (is_among(entry.type, "uncv,v216"))
		return 1;
	int is_quicktime = is_among(entry.type, "2vuy,yuv2,v210,v308,v408,v410");
	return is_quicktime && (has_separate_fields(w, entry) || has_short_rows(w, entry, stbl));
}

static void look_at_track(walk *w, box trak) {
	enum { HANDLER_TYPE = 8, STSD_FIELDS = 8 };
	box mdia = find(w, trak, "mdia");
	uint8_t handler[4];
	int has_handler = peek(w, find(w, mdia, "hdlr"), HANDLER_TYPE, handler, sizeof handler);
	int says_video = has_handler && is_among(handler, "vide,pict,auxv");
	box stbl = find(w, find(w, mdia, "minf"), "stbl");
	box entries = after(find(w, stbl, "stsd"), STSD_FIELDS);
	for (box entry; take(w, &entries, &entry);) {
		// An entry of ours makes a track video, whatever its handler is.
		if (is_our_entry(w, entry, stbl))
			w->has_ours = 1;
		else if (says_video)
			w->has_others = 1;
	}
}

static void look_at_movie(walk *w, box moov) {
	for (box child; take(w, &moov, &child);)
		if (is(child.type, "trak"))
			look_at_track(w, child);
}

// A grid or another derived image needs no look of its own, because its parts are items too.
static void look_at_item(walk *w, box infe) {
	uint8_t version, type[4];
	if (!peek(w, infe, 0, &version, 1) || version < 2)
		return;
	// Version 3 has a longer ID.
	if (!peek(w, infe, version == 2 ? 8 : 10, type, sizeof type))
		return;
	if (is(type, "unci"))
		w->has_ours = 1;
	else if (is_among(type, "hvc1,av01,avc1,vvc1,jpeg,j2k1"))
		w->has_others = 1;
}

static void look_at_items(walk *w, box meta) {
	enum { VERSION_AND_FLAGS = 4 };
	box iinf = find(w, after(meta, VERSION_AND_FLAGS), "iinf");
	uint8_t version;
	if (!peek(w, iinf, 0, &version, 1))
		return;
	int count_size = version == 0 ? 2 : 4;
	box entries = after(iinf, VERSION_AND_FLAGS + count_size);
	for (box entry; take(w, &entries, &entry);)
		if (is(entry.type, "infe"))
			look_at_item(w, entry);
}

// A minimized image may name its item's type, after bit fields whose sizes vary. No other value there spells ours.
static void look_at_mini(walk *w, box mini) {
	enum { EARLIEST_BIT = 32, LATEST_BIT = 78 };
	uint8_t header[LATEST_BIT / 8 + 5];
	if (!peek(w, mini, 0, header, sizeof header))
		return;
	for (int bit = EARLIEST_BIT; bit <= LATEST_BIT; bit++) {
		uint32_t code = big_endian(header + bit / 8, 5) >> (8 - bit % 8);
		if (code == MKBETAG('u', 'n', 'c', 'i'))
			w->has_ours = 1;
	}
}

int sniff_starts_with_box(const uint8_t header[SNIFF_HEADER_SIZE]) {
	return is_among(header + 4, "ftyp,moov,mdat,meta,mini,uuid,mfra,sidx,styp,prft,emsg,free,skip,wide,junk,pnot,PICT");
}

sniff_verdict sniff_boxes(sniff_file file) {
	walk w = {.file = file};
	box rest = {.end = file.size};
	uint8_t header[SNIFF_HEADER_SIZE];
	if (!peek(&w, rest, 0, header, sizeof header) || !sniff_starts_with_box(header))
		return SNIFF_NOT_OURS;
	int has_movie = 0;
	for (box b; take(&w, &rest, &b);) {
		// Nothing after the index of a video changes the verdict, and to get there may take a network's time.
		int has_video = has_movie && (w.has_ours || w.has_others);
		if (is(b.type, "moof") || (has_video && is(b.type, "mdat")))
			break;
		if (is(b.type, "moov")) {
			has_movie = 1;
			look_at_movie(&w, b);
		} else if (is(b.type, "meta")) {
			look_at_items(&w, b);
		} else if (is(b.type, "mini")) {
			look_at_mini(&w, b);
		}
	}
	if (!w.has_ours)
		return SNIFF_NOT_OURS;
	return w.has_others ? SNIFF_MIXED : SNIFF_OURS;
}
