#include "model/attachment.h"

const char vod_attachment_name[] = "(attachment)";
