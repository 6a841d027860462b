# placement/solvers
