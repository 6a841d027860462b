/* The run's plays as requests, for a policy that sees the future. */
#ifndef VODEMU_PLACEMENT_FUTURE_H
#define VODEMU_PLACEMENT_FUTURE_H

#include "placement/services.h"

/* They come as the policy will meet them: widened to segments for a planner, and piece by piece for
 * a reactive policy. */
vod_source *vod_future_requests(const vod_services *services, const struct vod_view *view,
                                vod_error *error);

#endif
