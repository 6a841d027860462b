/* Marks what libvodemu exports. Everything else is hidden and may change between releases. */
#ifndef VODEMU_MODEL_API_H
#define VODEMU_MODEL_API_H

#if defined(__GNUC__)
#define VOD_API __attribute__((visibility("default")))
#define VOD_PRINTF(text, first) __attribute__((format(printf, text, first)))
#else
#define VOD_API
#define VOD_PRINTF(text, first)
#endif

#endif
