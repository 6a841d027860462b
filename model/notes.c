#include "model/notes.h"

#include "model/attachment.h"
#include "model/support/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static size_t position(const vod_notes *notes, const char *name) {
    size_t i = 0;
    while (i < notes->count && strcmp(notes->items[i].name, name) != 0)
        i++;
    return i;
}

static void free_note(const vod_note *note) {
    if (note->name == vod_attachment_name) {
        vod_attachment *attachment = (void *)note->text;
        attachment->free(attachment);
        return;
    }
    free(note->name);
    free(note->text);
}

bool vod_notes_put(vod_notes *notes, const char *name, double value, const char *text,
                   vod_error *error) {
    const size_t i = position(notes, name);
    const vod_note note = {vod_strdup(name, error), value, vod_strdup(text, error)};
    if (!note.name || !note.text || !VOD_RESERVE(notes->items, notes->room, i + 1, error)) {
        free(note.name);
        free(note.text);
        return false;
    }
    if (i < notes->count)
        free_note(&notes->items[i]);
    else
        notes->count++;
    notes->items[i] = note;
    return true;
}

bool vod_notes_printf(vod_notes *notes, const char *name, double value, vod_error *error,
                      const char *format, ...) {
    char text[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return vod_notes_put(notes, name, value, text, error);
}

bool vod_notes_merge(vod_notes *notes, const vod_notes *more, vod_error *error) {
    for (size_t i = 0; i < more->count; i++)
        if (more->items[i].name != vod_attachment_name &&
            !vod_notes_put(notes, more->items[i].name, more->items[i].value, more->items[i].text,
                           error))
            return false;
    return true;
}

const vod_note *vod_notes_find(const vod_notes *notes, const char *name) {
    const size_t i = position(notes, name);
    return i < notes->count ? &notes->items[i] : NULL;
}

void vod_notes_free(vod_notes *notes) {
    for (size_t i = 0; i < notes->count; i++)
        free_note(&notes->items[i]);
    free(notes->items);
    *notes = (vod_notes){0};
}
