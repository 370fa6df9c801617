function mpc = zonal
% An equivalent for the DC power flow only, made by hypercircle.
mpc.version = '2';
mpc.baseMVA = 100;

% bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
	1	3	50	0	0	0	1	1	0	230	1	1.1	0.9;
	2	2	99.99999999999999	0	0	0	2	1	0	230	1	1.1	0.9;
];

% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
	1	50	0	0	0	1	100	1	200	0;
	1	60	0	0	0	1	100	1	80	0;
	2	40	0	0	0	1	100	1	90	0;
];

% fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
	1	2	0	0.19461489349820182	0	200	0	0	0	0	1	-360	360;
];
