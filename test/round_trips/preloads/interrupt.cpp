// Sends the process an interrupt in the middle of copying an output over the file that it replaces.

#include <dlfcn.h>
#include <unistd.h>

#include <csignal>

extern "C" ssize_t pread(int descriptor, void* buffer, size_t size, off_t offset) {
  if (size >= 65536 && offset > 0) kill(getpid(), SIGINT);
  return reinterpret_cast<decltype(&pread)>(dlsym(RTLD_NEXT, "pread"))(descriptor, buffer, size,
                                                                       offset);
}
