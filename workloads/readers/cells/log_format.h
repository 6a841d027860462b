/* Turns a server's own format string into a line pattern (line_pattern.h). */
#ifndef VODEMU_WORKLOADS_READERS_CELLS_LOG_FORMAT_H
#define VODEMU_WORKLOADS_READERS_CELLS_LOG_FORMAT_H

#include "model/support/buffer.h"

/* `pasted` is nginx's log_format, or Apache's or Varnish's LogFormat: the whole directive, its
 * quoted strings, or what is in them. Apache's fields get nginx's names, and the time that a
 * request came, which nginx lacks, is $start_time. */
bool vod_log_format_translate(const char *pasted, vod_buffer *pattern, vod_error *error);

#endif
