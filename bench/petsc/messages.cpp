// What the certificate sends, beside what the solver sends, with a box of equal size on each rank.

#include <hypercircle/petsc.hpp>

#include "../tables.hpp"
#include "box_problem.hpp"
#include "traffic.hpp"

namespace bench {
namespace {

template <class Work>
traffic sent_by(const Work& work) {
  const traffic before = sent_so_far;
  work();
  return sent_so_far - before;
}

}  // namespace

void count_messages() {
  constexpr PetscInt side = 40;
  std::array<int, 3> ranks{};
  must(MPI_Dims_create(static_cast<int>(world().size()), 3, ranks.data()));
  const box_problem p({side * ranks[0], side * ranks[1], side * ranks[2]}, 4,
                      {ranks[0], ranks[1], ranks[2]});
  const vec_handle x = p.new_vector();
  const ksp_handle solver = p.new_solver(cg_with_hypre);
  const auto iterate = [&](PetscInt count) {
    must(KSPSetTolerances(solver, 0, 0, PETSC_DEFAULT, count));
    return sent_by([&] { must(KSPSolve(solver, p.load, x)); });
  };
  const traffic their_set_up = sent_by([&] { must(KSPSetUp(solver)); });
  iterate(1);
  const traffic four = iterate(4);
  const traffic five = iterate(5);

  // A solve that only copies its load is one sweep, with the checks of a new load.
  const ksp_handle idle = p.new_solver("-ksp_type preonly -pc_type none");
  const auto sweep = [&] { must(KSPSolve(idle, p.load, x)); };
  const traffic first = sent_by([&] {
    hypercircle::petsc::stop_on_error(idle, {1e-8});
    sweep();
  });
  const traffic later = sent_by(sweep);

  std::vector<std::string> row{std::to_string(world().size())};
  for (const traffic& t : {first - later, later, their_set_up, five - four}) {
    const std::string messages = figure(world().largest(t.messages));
    const std::string size = figure(world().largest(t.bytes) / 1000);
    row.push_back(messages + ", " + size + " kB, " + figure(world().largest(t.collectives)));
  }
  if (world().rank() > 0) return;
  if (world().size() == 2)
    print_heading("The most messages, bytes and collective calls of a rank",
                  {"Ranks", "Our set-up", "A sweep", "hypre's set-up", "An iteration"});
  print_row(row);
}

}  // namespace bench
