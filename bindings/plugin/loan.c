//go:build cgo

#include "loan.h"
#include <errno.h>
#include <libavutil/error.h>
#include <pthread.h>
#include <stdlib.h>

struct loan {
	// key is the context's opaque pointer, which is all that a callback is told.
	void *key;
	io_callbacks owner;
	io_callbacks borrower;
	int has_ended;
	loan *next;
};

// So many loans that have ended are remembered, for programs that go on to use their AVIOContext.
enum { MOST_ENDED = 64 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
// loans has the one that began or ended last in front.
static loan *loans;

static void acquire(void) { pthread_mutex_lock(&lock); }

static void release(void) { pthread_mutex_unlock(&lock); }

// A child process must not find the lock held by a thread that it does not have.
__attribute__((constructor)) static void guard_forks(void) { pthread_atfork(acquire, release, release); }

// link_to returns the link that points at a key's loan, or the one that ends the list.
static loan **link_to(const void *key) {
	loan **link = &loans;
	while (*link && (*link)->key != key)
		link = &(*link)->next;
	return link;
}

static loan *unlink_at(loan **link) {
	loan *unlinked = *link;
	*link = unlinked->next;
	return unlinked;
}

static void put_in_front(loan *l) {
	l->next = loans;
	loans = l;
}

// callbacks_for returns none for a loan that is forgotten.
static io_callbacks callbacks_for(const void *key) {
	io_callbacks callbacks = {0};
	acquire();
	const loan *l = *link_to(key);
	if (l)
		callbacks = l->has_ended ? l->owner : l->borrower;
	release();
	return callbacks;
}

static int read_lent(void *key, uint8_t *to, int size) {
	io_callbacks c = callbacks_for(key);
	return c.read ? c.read(c.opaque, to, size) : AVERROR(EBADF);
}

static int64_t seek_lent(void *key, int64_t offset, int whence) {
	io_callbacks c = callbacks_for(key);
	return c.seek ? c.seek(c.opaque, offset, whence) : AVERROR(EBADF);
}

// claim_key sees to it that no other loan in the list has the key of a new one.
static void claim_key(loan *l) {
	loan **same = link_to(l->key);
	if (!*same)
		return;
	if ((*same)->has_ended) {
		free(unlink_at(same));
	} else if ((*same)->owner.read == l->owner.read) {
		// The callback could not tell two inputs apart. So the other is being closed, and its address is reused.
		unlink_at(same);
	} else {
		// Two readers have one opaque pointer, which is mostly NULL.
		l->key = l;
	}
}

loan *loan_begin(AVIOContext *io, io_callbacks borrower) {
	loan *l = malloc(sizeof *l);
	if (!l)
		return NULL;
	*l = (loan){.key = io->opaque, .owner = {io->opaque, io->read_packet, io->seek}, .borrower = borrower};
	acquire();
	claim_key(l);
	put_in_front(l);
	release();

	io->opaque = l->key;
	io->read_packet = read_lent;
	io->seek = seek_lent;
	// Now every seek empties the buffer, which may hold the other side's bytes.
	io->direct = 1;
	avio_seek(io, 0, SEEK_SET);
	return l;
}

static void forget_oldest(void) {
	int count = 0;
	for (loan **link = &loans; *link; link = &(*link)->next) {
		count += (*link)->has_ended;
		if (count > MOST_ENDED) {
			free(unlink_at(link));
			return;
		}
	}
}

void loan_end(loan *ended, int may_be_used_again) {
	acquire();
	loan **link = link_to(ended->key);
	int was_listed = *link == ended;
	if (was_listed)
		unlink_at(link);
	if (was_listed && may_be_used_again) {
		ended->has_ended = 1;
		put_in_front(ended);
		forget_oldest();
	} else {
		free(ended);
	}
	release();
}

void loan_restore(AVIOContext *io) {
	if (io->read_packet != read_lent)
		return;
	acquire();
	loan **link = link_to(io->opaque);
	if (*link && (*link)->has_ended) {
		io->opaque = (*link)->owner.opaque;
		io->read_packet = (*link)->owner.read;
		io->seek = (*link)->owner.seek;
		free(unlink_at(link));
	}
	release();
}
