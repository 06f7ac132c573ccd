; Writes words all over 8 MB, reads each back, and then changes its second byte. The LEDs show 1 if all were right.
leds = -60
words = 300
stride = 0x6844

        MOV R0, 0
        MOV R1, 0           ; the address
        MOV R2, 0           ; the pattern
        MOV R3, words
        MHI R5, 4
write:  ROR R2, R2, 5
        ADD R2, R2, 0x9E37
        STW R2, [R1]
        XOR R4, R1, R5      ; This word takes its place in the cache.
        STW R3, [R4]
        ADD R1, R1, stride
        SUB R3, R3, 1
        BNE write

        MOV R1, 0
        MOV R2, 0
        MOV R3, words
read:   ROR R2, R2, 5
        ADD R2, R2, 0x9E37
        LDW R4, [R1]
        STB R3, [R1+1]
        SUB R4, R4, R2
        BNE wrong
        ADD R1, R1, stride
        SUB R3, R3, 1
        BNE read

        MOV R1, 1
        STW R1, [R0+leds]
wrong:  B -1
