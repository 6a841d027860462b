/* Marks what libvodemu exports. Everything else is hidden and may change between releases.
 *
 * Programs allocate and index the structs of the installed headers, so those never change, unless
 * their comment says that they grow at the end. New figures come through functions. */
#ifndef VODEMU_MODEL_API_H
#define VODEMU_MODEL_API_H

#if defined(__GNUC__)
#define VOD_API __attribute__((visibility("default")))
#define VOD_PRINTF(text, first) __attribute__((format(printf, text, first)))
#else
#define VOD_API
#define VOD_PRINTF(text, first)
#endif

#ifdef __cplusplus
#define VOD_BEGIN_C extern "C" {
#define VOD_END_C }
#else
#define VOD_BEGIN_C
#define VOD_END_C
#endif

#endif
