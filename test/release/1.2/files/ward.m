function mpc = ward
% An equivalent for the DC power flow only, made by hypercircle.
mpc.version = '2';
mpc.baseMVA = 100;

% bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
	2	2	103.19693094629156	0	0	0	1	1	0	230	1	1.1	0.9;
	5	2	30.306905370844007	0	0	0	2	1	0	230	1	1.1	0.9;
	6	1	38.23529411764704	0	0	0	2	1	0	230	1	1.1	0.9;
	1	3	-21.739130434782624	0	0	0	1	1	0	230	1	1.1	0.9;
];

% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
	1	50	0	0	0	1	100	1	200	0;
	2	60	0	0	0	1	100	1	80	0;
	5	40	0	0	0	1	100	1	90	0;
];

% fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
	1	2	0	0.1	0	100	0	0	0	0	1	-360	360;
	5	6	0	0.125	0	100	0	0	0	0	1	-360	360;
	2	5	0	1.1499999999999997	0	0	0	0	0	0	1	-360	360;
	2	1	0	0.5750000000000001	0	0	0	0	0	0	1	-360	360;
	5	1	0	0.92	0	0	0	0	0	0	1	-360	360;
	2	5	0	0.34000000000000014	0	0	0	0	0	0	1	-360	360;
	2	6	0	1.7000000000000028	0	0	0	0	0	0	1	-360	360;
	5	6	0	0.8500000000000001	0	0	0	0	0	0	1	-360	360;
];

% The buses of the large case that these stand for.
mpc.bus_name = {
	'2';
	'5';
	'6';
	'1';
};
