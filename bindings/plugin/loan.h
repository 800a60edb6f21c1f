// A loan makes an AVIOContext give other bytes than its own.
//
// It would be simpler to put a second AVIOContext in the format context. But programs free `context->pb`, or what its
// `opaque` points at, before closing or after. So both stay as they are, and only the callbacks change. For the same
// reason the end of a loan cannot put those back: they pass their calls on instead.
#pragma once
#include <libavformat/avio.h>

typedef struct {
	void *opaque;
	int (*read)(void *opaque, uint8_t *to, int size);
	int64_t (*seek)(void *opaque, int64_t offset, int whence);
} io_callbacks;

typedef struct loan loan;

// loan_begin returns NULL if there is no memory. The context is then as it was, and otherwise at offset zero.
loan *loan_begin(AVIOContext *io, io_callbacks borrower);

// loan_end does not touch the AVIOContext, which may be gone.
void loan_end(loan *ended, int may_be_used_again);

// loan_restore gives an AVIOContext its own callbacks again, if it has those of a loan that has ended.
void loan_restore(AVIOContext *io);
