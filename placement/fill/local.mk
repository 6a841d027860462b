# placement/fill
