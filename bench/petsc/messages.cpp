// What the certificate sends. Open MPI's monitor counts each message, also those that make up a
// collective operation.

#include <hypercircle/petsc.hpp>

#include "../tables.hpp"
#include "box_problem.hpp"

namespace bench {
namespace {

// What this rank has sent so far, to all others.
class sent_counter {
 public:
  sent_counter(MPI_T_pvar_session session, const char* name) : session_(session) {
    int number = 0;
    int length = 0;
    MPI_Comm all = MPI_COMM_WORLD;
    if (MPI_T_pvar_get_index(name, MPI_T_PVAR_CLASS_SIZE, &number) != MPI_SUCCESS ||
        MPI_T_pvar_handle_alloc(session, number, &all, &handle_, &length) != MPI_SUCCESS)
      throw std::runtime_error("counting messages needs Open MPI with its monitor switched on");
    must(MPI_T_pvar_start(session, handle_));
  }

  double read() const {
    std::vector<std::size_t> to(world().size());
    must(MPI_T_pvar_read(session_, handle_, to.data()));
    to[world().rank()] = 0;
    return std::accumulate(to.begin(), to.end(), 0.0);
  }

 private:
  MPI_T_pvar_session session_;
  MPI_T_pvar_handle handle_ = MPI_T_PVAR_HANDLE_NULL;
};

struct traffic {
  double messages;
  double bytes;
};

void count_with(MPI_T_pvar_session session) {
  const sent_counter messages(session, "pml_monitoring_messages_count");
  const sent_counter bytes(session, "pml_monitoring_messages_size");
  const auto sent_by = [&](const auto& work) {
    const traffic before{messages.read(), bytes.read()};
    work();
    return traffic{messages.read() - before.messages, bytes.read() - before.bytes};
  };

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
  for (const traffic& t :
       {traffic{first.messages - later.messages, first.bytes - later.bytes}, later, their_set_up,
        traffic{five.messages - four.messages, five.bytes - four.bytes}}) {
    row.push_back(figure(world().largest(t.messages)));
    row.push_back(figure(world().largest(t.bytes) / 1000));
  }
  if (world().rank() > 0) return;
  if (world().size() == 2)
    print_heading("Sent by the busiest rank", {"Ranks", "Set-up", "kB", "Sweep", "kB",
                                               "hypre's set-up", "kB", "Iteration", "kB"});
  print_row(row);
}

}  // namespace

void count_messages() {
  int threading = 0;
  MPI_T_pvar_session session = MPI_T_PVAR_SESSION_NULL;
  must(MPI_T_init_thread(MPI_THREAD_SINGLE, &threading));
  must(MPI_T_pvar_session_create(&session));
  count_with(session);
  must(MPI_T_pvar_session_free(&session));
  must(MPI_T_finalize());
}

}  // namespace bench
