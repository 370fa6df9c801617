// Runs one benchmark on PETSc. run.sh starts it on the right numbers of ranks.

#include <iostream>

#include "box_problem.hpp"

int main(int argc, char** argv) try {
  const std::string part = argc == 2 ? argv[1] : "";
  if (part != "stopping" && part != "messages")
    throw std::runtime_error("the benchmarks are stopping and messages");
  PetscCall(PetscInitializeNoArguments());
  part == "stopping" ? bench::compare_stopping() : bench::count_messages();
  return PetscFinalize();
} catch (const std::exception& e) {
  std::cerr << e.what() << '\n';
  return 1;
}
