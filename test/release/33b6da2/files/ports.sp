* An equivalent at DC, made by hypercircle
I1 0 b -0.020000000000000115
I2 0 f -0.004999999999999996
I4 0 pad 0
V4 pad 0 1.2
R1 b f 5.76190476190476
R2 b pad 1.4069767441860468
R3 f 0 1000
R4 f pad 15.125
.op
.end
