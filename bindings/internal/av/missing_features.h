// Finds the features that FFmpeg says it lacks. It says so in warnings, and often goes on.
#pragma once
#include <stdarg.h>
#include <stddef.h>

void missing_features_watch(void *source, int level, const char *format, va_list args);

// missing_features_take copies the first since the last call, and returns whether a decoder lacked it.
int missing_features_take(char *feature, size_t size);
