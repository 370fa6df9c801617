function mpc = new_ward
% An equivalent for the DC power flow only, made by hypercircle.
mpc.version = '2';
mpc.baseMVA = 100;

% bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
	1	1	43.19693094629155	0	0	0	1	1	0	0	1	1.1	0.9;
	2	2	0	0	0	0	1	1	0	0	1	1.1	0.9;
	3	1	38.23529411764708	0	0	0	1	1	0	0	1	1.1	0.9;
	4	3	0	0	0	0	1	1	0	0	1	1.1	0.9;
];

% bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
	2	9.693094629156013	0	0	0	1	100	1	9.693094629156013	0;
	4	0	0	0	0	1	100	1	0	0;
];

% fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax
mpc.branch = [
	1	2	0	0.2624161073825503	0	0	0	0	0	0	1	-360	360;
	1	3	0	1.7000000000000035	0	0	0	0	0	0	1	-360	360;
	1	4	0	0.0851851851851852	0	0	0	0	0	0	1	-360	360;
	2	3	0	0.10897435897435893	0	0	0	0	0	0	1	-360	360;
	2	4	0	0.9200000000000008	0	0	0	0	0	0	1	-360	360;
	3	4	0	578421110589137.1	0	0	0	0	0	0	1	-360	360;
];

% The buses of the large case that these stand for.
mpc.bus_name = {
	'2';
	'5';
	'6';
	'1';
};
