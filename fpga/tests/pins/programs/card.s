; Gives the card its first clocks, selects it, and sends two bytes and then a fast word. R4 to R6 get the answers.
data = -48
control = -44

        MOV R0, 0
        MOV R3, 10
idle:   MOV R1, 0xFF
        BL send
        SUB R3, R3, 1
        BNE idle

        MOV R1, 1
        STW R1, [R0+control]
        MOV R1, 0x41
        BL send
        MOV R4, R1
        MOV R1, 0x82
        BL send
        MOV R5, R1
        MOV R1, 5
        STW R1, [R0+control]
        MHI R1, 0x0605
        IOR R1, R1, 0x0403
        BL send
        MOV R6, R1
        STW R0, [R0+control]
        B -1

send:   STW R1, [R0+data]
wait:   LDW R1, [R0+control]
        AND R1, R1, 1
        BEQ wait
        LDW R1, [R0+data]
        B LNK
