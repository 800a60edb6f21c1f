// Stands for a libavformat that a Python wheel brings, or with -DMODULE for the module that calls it.
int avformat_open_input(void **context, const char *url, void *format, void **options);

#ifdef MODULE
int open_file(const char *url) {
	static void *context;
	// With optimization, this is a jump that leaves no return address here.
	return avformat_open_input(&context, url, 0, 0);
}
#else
int avformat_open_input(void **context, const char *url, void *format, void **options) { return ANSWER; }
#endif
