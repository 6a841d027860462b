/* The wall clock, as opposed to virtual time. */
#ifndef VODEMU_MODEL_SUPPORT_WALL_CLOCK_H
#define VODEMU_MODEL_SUPPORT_WALL_CLOCK_H

/* Seconds on a clock that never goes back. Safe in a signal handler. */
double vod_wall_seconds(void);

#endif
