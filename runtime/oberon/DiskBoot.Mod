MODULE* DiskBoot;
END DiskBoot.
