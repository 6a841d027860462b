/* Data that travels in a list of notes, as the text of one of them. Notes are the only part of a
 * result that can grow, so this is how more passes through programs that know nothing of it. */
#ifndef VODEMU_MODEL_ATTACHMENT_H
#define VODEMU_MODEL_ATTACHMENT_H

/* The first member of the data's own struct. */
typedef struct vod_attachment {
    char empty_text[1];
    void (*free)(struct vod_attachment *attachment);
} vod_attachment;

/* The name of such a note is at this very address, which no other note's can be. */
extern const char vod_attachment_name[];

#endif
