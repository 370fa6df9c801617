a small supply
V1 pad 0 1.2
R1 pad a 0.5
R2 a b 1
R3 b c 2
R4 a d 1.5
R5 d c 1
Vvia c e 0
R6 e f 3
R7 f 0 1k
I1 b 0 20m
I2 f 0 5m
C1 b 0 2p
C2 f 0 1p
C3 d 0 3p
.op
.end
