# workloads/readers
