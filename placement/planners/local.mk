# placement/planners
