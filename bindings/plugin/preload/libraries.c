#define _GNU_SOURCE
#include "libraries.h"
#include "../signals.h"
#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <unistd.h>

static const char real_name[] = "avformat_open_input";

static void *open_loaded(const char *name) { return dlopen(name, RTLD_LAZY | RTLD_NOLOAD); }

// find_from looks in a loaded library and in all that it needs.
static open_function *find_from(const char *library, const char *version) {
	void *handle = open_loaded(library);
	if (!handle)
		return NULL;
	open_function *found = dlvsym(handle, real_name, version);
	dlclose(handle);
	return found;
}

typedef struct {
	// skip is how many of the loaded libavformats to pass over.
	int skip;
	char path[PATH_MAX];
} search;

static int note_libavformat(struct dl_phdr_info *library, size_t size, void *opaque) {
	search *s = opaque;
	if (!strstr(library->dlpi_name, "libavformat") || s->skip-- > 0)
		return 0;
	snprintf(s->path, sizeof s->path, "%s", library->dlpi_name);
	return 1;
}

// find_anywhere lists the libraries anew for each, because none may be opened while they are being listed.
static open_function *find_anywhere(const char *version) {
	open_function *found = NULL;
	for (int n = 0; !found; n++) {
		search s = {.skip = n};
		if (!dl_iterate_phdr(note_libavformat, &s))
			break;
		found = find_from(s.path, version);
	}
	return found;
}

open_function *find_real(const char *version, void *caller) {
	// The loader looks among the program's own libraries first.
	open_function *found = dlvsym(RTLD_NEXT, real_name, version);
	// Those of a module, such as Python's, are known only to that module.
	Dl_info module;
	if (!found && dladdr(caller, &module))
		found = find_from(module.dli_fname, version);
	// A function that ends with the call leaves no trace of its module.
	if (!found || found == dlvsym(RTLD_DEFAULT, real_name, version))
		found = find_anywhere(version);
	return found;
}

int find_linked_avio(open_function *real, sniff_avio *avio) {
	void *linked = open_loaded(LINKED_LIBRARY);
	if (!linked)
		return 0;
	int is_linked = dlsym(linked, real_name) == real;
	*avio = (sniff_avio){dlsym(linked, "avio_read"), dlsym(linked, "avio_seek"), dlsym(linked, "avio_size")};
	dlclose(linked);
	return is_linked;
}

static pthread_mutex_t loading = PTHREAD_MUTEX_INITIALIZER;
// drop_in is NULL until this process has loaded libuncv.
static open_function *drop_in;
// has_dead_copy means that a parent process had loaded it. Go's threads do not survive a fork.
static int has_dead_copy;

static void forget_parents_copy(void) {
	has_dead_copy |= drop_in != NULL;
	drop_in = NULL;
	pthread_mutex_init(&loading, NULL);
}

__attribute__((constructor)) static void watch_forks(void) { pthread_atfork(NULL, NULL, forget_parents_copy); }

// find_libuncv gives the path beside this library's own, which may have been preloaded through a link.
static int find_libuncv(char path[PATH_MAX]) {
	static const char name[] = "/libuncv.so.1";
	Dl_info self;
	if (!dladdr(&drop_in, &self) || !realpath(self.dli_fname, path) || strlen(path) + sizeof name > PATH_MAX)
		return 0;
	strcpy(strrchr(path, '/'), name);
	return 1;
}

// load_again loads a copy of a library, because for the same file the loader would return what it has.
static void *load_again(const char *path) {
	int original = open(path, O_RDONLY | O_CLOEXEC);
	int copy = memfd_create("libuncv", MFD_CLOEXEC);
	ssize_t copied;
	do
		copied = sendfile(copy, original, NULL, INT_MAX);
	while (copied > 0);
	// With the process's number in it, the name too is new to the loader.
	char name[64];
	snprintf(name, sizeof name, "/proc/%d/fd/%d", getpid(), copy);
	void *handle = copied == 0 ? dlopen(name, RTLD_LAZY) : NULL;
	close(original);
	close(copy);
	return handle;
}

static open_function *load(void) {
	char path[PATH_MAX];
	if (!find_libuncv(path))
		return NULL;
	sigset_t signals = hold_signals();
	void *handle = has_dead_copy ? load_again(path) : dlopen(path, RTLD_LAZY);
	restore_signals(&signals);
	return handle ? dlsym(handle, "uncv_avformat_open_input") : NULL;
}

open_function *load_drop_in(const char **why) {
	pthread_mutex_lock(&loading);
	if (!drop_in)
		drop_in = load();
	open_function *loaded = drop_in;
	pthread_mutex_unlock(&loading);
	if (!loaded) {
		const char *complaint = dlerror();
		*why = complaint ? complaint : "libuncv cannot be loaded";
	}
	return loaded;
}
