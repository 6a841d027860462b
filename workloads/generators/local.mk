# workloads/generators
