#!/bin/sh
# mpirun for tests and benchmarks: any number of ranks on this machine, over shared memory.
# Usage: test/petsc/mpirun.sh RANKS PROGRAM [ARGUMENT...]
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 \
  OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none \
  OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_plm_rsh_agent= OMPI_MCA_orte_execute_quiet=1 \
  OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1 \
  OMPI_MCA_odls_base_sigkill_timeout=0 OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1
exec mpirun -n "$@"
