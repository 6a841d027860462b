/* What a drive tells of its traffic, before and after. */
#ifndef VODEMU_DRIVE_TRAFFIC_NOTES_H
#define VODEMU_DRIVE_TRAFFIC_NOTES_H

#include "drive/replay.h"

/* What is to be sent where, and the options that call for a warning. */
bool vod_note_plan(const vod_replay_settings *replay, const vod_params *options, vod_notes *notes,
                   vod_error *error);
bool vod_note_outcome(const vod_replay_settings *replay, const vod_replay_outcome *outcome,
                      vod_notes *notes, vod_error *error);

#endif
