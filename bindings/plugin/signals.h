// Keeps a program's signals away from Go. A handler that did not ask for a stack of its own would overrun a
// goroutine's, and a program that waits for a signal in one thread counts on no other taking it.
#pragma once
#include <pthread.h>
#include <signal.h>

// hold_signals blocks all that Go has no need of, in this thread and in those that it starts. It returns the old mask.
static inline sigset_t hold_signals(void) {
	static const int needed[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGABRT, SIGURG};
	sigset_t held, before;
	sigfillset(&held);
	for (unsigned i = 0; i < sizeof needed / sizeof *needed; i++)
		sigdelset(&held, needed[i]);
	pthread_sigmask(SIG_BLOCK, &held, &before);
	return before;
}

static inline void restore_signals(const sigset_t *mask) { pthread_sigmask(SIG_SETMASK, mask, NULL); }
