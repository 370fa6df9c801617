#include "cli/mpi/command_line.hpp"

#include <iostream>

#include "io/text/tokens.hpp"

namespace hypercircle::cli {
namespace {

constexpr const char* distributed_help =
    R"(Usage: mpirun -n N hypercircle-mpi solve|certify GRAPH [OPTIONS] [PETSC'S OPTIONS]

Solves a graph Laplacian system on PETSc, or certifies a solution, with guaranteed error bounds.
For example:

    mpirun -n 4 hypercircle-mpi solve grid:100x100x100 --across 0 -o potential.npy -pc_type gamg

GRAPH is a Matrix Market file, a matrix in PETSc's binary format, an .npy scan, or grid:AxB,
grid:AxBxC, path:N or cycle:N. A file of values may also hold PETSc's binary vectors, which an
output gets under the extension .petsc.

These options are as 'hypercircle solve --help' and 'hypercircle certify --help' describe them:

  solve      --tol --value-tol --max-iterations --guess -o
  certify    --solution --efficiency --one-sweep
  both       --rhs --fixed --leaks --grounds --balance --bounds --exact --json
             --format --weights --symmetrize --decimal --encoding
  on a scan  --across --neighbours --average --cell-size --nodata --class

The solver is conjugate gradients with BoomerAMG, unless -ksp_type and -pc_type choose another. The
exit status is that of hypercircle.
)";

bool is_serial_only(std::string_view word) {
  return detail::is_one_of(word.substr(0, word.find('=')),
                           {"--aggregates", "--comments",          "--coords",
                            "--current",    "--dispatch",          "--estimator",
                            "--flux",       "--flux-bounds",       "--flux-rows",
                            "--header",     "--indicators",        "--indicators-on",
                            "--merge",      "--poincare-constant", "--signed",
                            "--slack",      "--source-column",     "--split-disconnected",
                            "--svg",        "--target-column",     "--weight-attribute"});
}

bool starts_option(const std::string& word) {
  return word.size() > 1 && word[0] == '-' && !detail::parse_number(word);
}

}  // namespace

divided_words divide_words(const std::vector<std::string>& words) {
  divided_words found;
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (!starts_option(words[k]) || words[k][1] == '-' || words[k].size() == 2) {
      found.own.push_back(words[k]);
      continue;
    }
    found.for_petsc.push_back(words[k]);
    if (k + 1 < words.size() && !starts_option(words[k + 1])) found.for_petsc.push_back(words[++k]);
  }
  return found;
}

std::optional<arguments> parse_distributed_arguments(const std::vector<std::string>& words,
                                                     bool speaks) {
  const auto wants_help = [](const std::string& word) { return word == "--help" || word == "-h"; };
  if (words.empty()) throw input_error(std::string("a command is needed\n\n") + distributed_help);
  if (words[0] == "--version") return speaks ? parse_arguments(words) : std::nullopt;
  if (words[0] == "help" || std::any_of(words.begin(), words.end(), wants_help)) {
    if (speaks) std::cout << distributed_help;
    return {};
  }
  if (words[0] != "solve" && words[0] != "certify")
    throw input_error("hypercircle-mpi has the commands solve and certify, but not " +
                      detail::quote(words[0]));
  if (const auto flag = std::find_if(words.begin(), words.end(), is_serial_only);
      flag != words.end())
    throw input_error(*flag + " needs the serial program; see 'hypercircle-mpi --help'");
  return parse_arguments(words);
}

}  // namespace hypercircle::cli
