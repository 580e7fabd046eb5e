/* Compressed input, known by its first bytes and not by its name. */
#ifndef TOOLS_INPUT_UNPACK_H
#define TOOLS_INPUT_UNPACK_H

#include "common/reader/stream.h"

/* Undoes gzip, xz, zstd or bzip2, and passes anything else through. */
struct stream *stream_unpack(struct stream *raw);

#endif
