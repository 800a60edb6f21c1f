// Prints the median seconds that libheif takes to decode a file's image, already open and in memory.
#include <libheif/heif.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ROUNDS = 7 };

static double now(void) {
	struct timespec t;
	clock_gettime(CLOCK_MONOTONIC, &t);
	return t.tv_sec + t.tv_nsec / 1e9;
}

static void must(struct heif_error error) {
	if (error.code != heif_error_Ok) {
		fprintf(stderr, "libheif: %s\n", error.message);
		exit(1);
	}
}

static int compare(const void *a, const void *b) { return *(const double *)a < *(const double *)b ? -1 : 1; }

int main(int argc, char **argv) {
	struct heif_context *context = heif_context_alloc();
	struct heif_image_handle *handle;
	double times[ROUNDS];
	must(heif_context_read_from_file(context, argc == 2 ? argv[1] : "", NULL));
	must(heif_context_get_primary_image_handle(context, &handle));
	for (int i = 0; i < ROUNDS; i++) {
		struct heif_image *image;
		double start = now();
		must(heif_decode_image(handle, &image, heif_colorspace_undefined, heif_chroma_undefined, NULL));
		times[i] = now() - start;
		heif_image_release(image);
	}
	qsort(times, ROUNDS, sizeof *times, compare);
	printf("%f\n", times[ROUNDS / 2]);
	return 0;
}
