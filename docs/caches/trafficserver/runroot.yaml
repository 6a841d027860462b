prefix: .
sysconfdir: .
logdir: .
runtimedir: .
localstatedir: .
cachedir: .
