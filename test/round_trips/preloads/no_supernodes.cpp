// Makes CHOLMOD act as a build without its Supernodal module, whose analysis is always simplicial.

#include <cholmod.h>
#include <dlfcn.h>

extern "C" cholmod_factor* cholmod_l_analyze_p(cholmod_sparse* matrix, SuiteSparse_long* order,
                                               SuiteSparse_long* subset, size_t subset_size,
                                               cholmod_common* common) {
  common->supernodal = CHOLMOD_SIMPLICIAL;
  return reinterpret_cast<decltype(&cholmod_l_analyze_p)>(dlsym(RTLD_NEXT, "cholmod_l_analyze_p"))(
      matrix, order, subset, subset_size, common);
}
