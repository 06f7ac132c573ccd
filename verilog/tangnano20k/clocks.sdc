create_clock -period 24.691 [get_nets clock]
