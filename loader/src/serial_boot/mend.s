; Makes memory equal to the image, and jumps to it. The table follows the last instruction, which is the entry.
; It holds the two halves of word 0; the start and end of each run of zeros, and 0; the address of each 03H, and 0.
start:  MOV R0, LNK
        MOV R2, 0
        BL next
        MOV R3, R1
        BL next
        LSL R1, R1, 16
        IOR R1, R1, R3
        STW R1, [R2]
run:    BL next
        BEQ bytes
        MOV R3, R1
        BL next
clear:  STW R2, [R3]
        ADD R3, R3, 4
        SUB R4, R3, R1
        BNE clear
        B run
bytes:  MOV R3, 3
byte:   BL next
        BEQ R2
        STB R3, [R1]
        B byte

; Takes the table's next number into R1, and sets the flags by it. Each half of a word has 15 of its bits.
next:   LDW R1, [R0]
        ADD R0, R0, 4
        AND R4, R1, 0x7FFF
        ASR R1, R1, 16
        AND R1, R1, 0x7FFF
        LSL R1, R1, 15
        IOR R1, R1, R4
        B LNK

        BL start
