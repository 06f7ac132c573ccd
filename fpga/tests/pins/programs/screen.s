; Fills the screen with a pattern and lights an LED. Then it keeps the SDRAM as busy as it can.
leds = -60
words = 24576

        MOV R0, 0
        MHI R1, 0x000E
        IOR R1, R1, 0x7F00
        MOV R2, 0
        MOV R3, words
fill:   ROR R2, R2, 5
        ADD R2, R2, 0x9E37
        STW R2, [R1]
        ADD R1, R1, 4
        SUB R3, R3, 1
        BNE fill
        MOV R1, 1
        STW R1, [R0+leds]

busy:   ADD R3, R3, 0x420
        AND R1, R3, 0xFFFC
        LDW R2, [R1]
        STW R2, [R1+0x1000]
        STW R2, [R1+0x2000]
        B busy
