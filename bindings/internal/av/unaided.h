#pragma once

// UNAIDED, as the opaque pointer of a format context, tells the preloaded library to leave it alone. The bindings
// ask FFmpeg for the coded tracks of files that are ours, and must get them as they are stored, not in a view.
#define UNAIDED ((void *)0x756E6376) // "uncv"
