; Counts its starts in R10, and leaves that count in the word of that number.
; Then it keeps the mouse's word in R5, and appends each key code to the words from 1000H on, with their count in R6.
mouse = -40
keyboard = -36

        MOV R0, 0
        ADD R10, R10, 1
        LSL R1, R10, 2
        STW R10, [R1]
poll:   LDW R5, [R0+mouse]
        LSL R1, R5, 3
        BPL poll
        LDW R2, [R0+keyboard]
        LSL R1, R6, 2
        STW R2, [R1+0x1000]
        ADD R6, R6, 1
        B poll
