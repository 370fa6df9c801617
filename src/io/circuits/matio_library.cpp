#include "io/circuits/matio_library.hpp"

#include <dlfcn.h>

#include <hypercircle/graph/error.hpp>
#include <string>
#include <type_traits>

#ifndef HYPERCIRCLE_MATIO_SONAME
#define HYPERCIRCLE_MATIO_SONAME "libmatio.so"
#endif

namespace hypercircle::detail {

const matio_library& matio() {
  static const matio_library loaded = [] {
    const auto checked = [](void* found) {
      if (found != nullptr) return found;
      // NOLINTNEXTLINE(concurrency-mt-unsafe): each thread has its own message
      const char* const cause = dlerror();
      throw error(std::string("a .mat file needs the library matio: ") +
                  (cause != nullptr ? cause : "it is incomplete"));
    };
    void* const library = checked(dlopen(HYPERCIRCLE_MATIO_SONAME, RTLD_NOW | RTLD_LOCAL));
    const auto find = [&](auto& function, const char* name) {
      function = reinterpret_cast<std::decay_t<decltype(function)>>(checked(dlsym(library, name)));
    };
    matio_library all{};
    find(all.set_log, "Mat_LogInitFunc");
    find(all.open, "Mat_Open");
    find(all.close, "Mat_Close");
    find(all.next_variable, "Mat_VarReadNextInfo");
    find(all.read_data, "Mat_VarReadDataAll");
    find(all.free_variable, "Mat_VarFree");
    find(all.field_count, "Mat_VarGetNumberOfFields");
    find(all.field_names, "Mat_VarGetStructFieldnames");
    find(all.field_named, "Mat_VarGetStructFieldByName");
    find(all.field_at, "Mat_VarGetStructFieldByIndex");
    find(all.size_of, "Mat_SizeOfClass");
    return all;
  }();
  return loaded;
}

}  // namespace hypercircle::detail
