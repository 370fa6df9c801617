#include <hypercircle/linear/poincare.hpp>

#include "cli/command.hpp"
#include "cli/outputs.hpp"

namespace hypercircle::cli {
namespace {

void declare_info(flag_group& flags) {
  arguments& a = flags.args;
  flags.toggle("poincare", a.poincare, "also find the Poincare constant");
  declare_picture(flags);
}

void check_info(arguments& /*a*/) {}

void run_info(job& j) {
  j.start_computing();
  if (j.args.poincare) j.result.poincare = smallest_poincare_constant(j.net());
  j.stop_computing();
  write_picture(j, {}, {}, {});
}

}  // namespace

const command info_command{"info",
                           "Say how a graph was read, and count its parts.",
                           "GRAPH [--poincare]",
                           "grid:200x200 --poincare",
                           declare_info,
                           check_info,
                           run_info};

}  // namespace hypercircle::cli
