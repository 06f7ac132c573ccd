create_clock -period 24.691 [get_nets clock]
create_clock -period 15.432 [get_nets pixel_clock]
