function mpc = new_zonal
% An equivalent for the DC power flow only, made by hypercircle.
mpc.version = '2';
mpc.baseMVA = 100;

% bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
	1	2	0	0	0	0	1	1	0	0	1	1.1	0.9;
	2	1	29.999999999999993	0	0	0	1	1	0	0	1	1.1	0.9;
	3	3	0	0	0	0	1	1	0	0	1	1.1	0.9;
	4	1	30	0	0	0	1	1	0	0	1	1.1	0.9;
];

% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
	1	9.999999999999998	0	0	0	1	100	1	9.999999999999998	0;
	3	0	0	0	0	1	100	1	0	0;
];

% fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
	1	2	0	0.1919322033898305	0	0	0	0	0	0	1	-360	360;
	1	3	0	0.09513834434860534	0	0	0	0	0	0	1	-360	360;
	1	4	0	-19.30227272727276	0	0	0	0	0	0	1	-360	360;
	2	3	0	0.6828542713567841	0	0	0	0	0	0	1	-360	360;
	2	4	0	0.09950557690505199	0	0	0	0	0	0	1	-360	360;
	3	4	0	-7.839692307692322	0	0	0	0	0	0	1	-360	360;
];
