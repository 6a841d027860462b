/* Text files compiled into the library by build-aux/embed: SQL, styles and scripts. */
#ifndef VODEMU_MODEL_SUPPORT_ASSET_H
#define VODEMU_MODEL_SUPPORT_ASSET_H

#include <string.h>

/* A row without a name ends a table of these. */
typedef struct {
    const char *name; /* the file's name without its folder */
    const char *text;
} vod_asset;

/* NULL when absent. */
static inline const char *vod_asset_text(const vod_asset *assets, const char *name) {
    while (assets->name && strcmp(assets->name, name) != 0)
        assets++;
    return assets->text;
}

#endif
