/* Counting, comparing, and hints to the compiler. */
#ifndef VODEMU_MODEL_SUPPORT_MACROS_H
#define VODEMU_MODEL_SUPPORT_MACROS_H

#define VOD_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define VOD_MIN(a, b) ((a) < (b) ? (a) : (b))
#define VOD_MAX(a, b) ((a) > (b) ? (a) : (b))

#if defined(__GNUC__)
#define VOD_PREFETCH(address) __builtin_prefetch(address)
#define VOD_ALWAYS_INLINE inline __attribute__((always_inline))
#else
#define VOD_PREFETCH(address) ((void)(address))
#define VOD_ALWAYS_INLINE inline
#endif

#endif
