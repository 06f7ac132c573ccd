MODULE* SerialBoot;
END SerialBoot.
