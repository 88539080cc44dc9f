// The processor time of one reading of a file, by one of oscillon's readers or by CaDiCaL's parser.

#include <fmt/format.h>

#include <cadical.hpp>
#include <cstdio>
#include <ctime>
#include <filesystem>
#include <map>
#include <string>

#include "io/problems/read_problem.hpp"
#include "io/problems/sat/read_assignment.hpp"
#include "io/problems/table/read_network.hpp"
#include "model/reporting/error.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon::bench {
namespace {

void report(std::clock_t start, std::int64_t clauses) {
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  fmt::print("{{\"seconds\": {}, \"clauses\": {}}}\n", seconds, clauses);
}

void time_problem(const char* path) {
  const auto start = std::clock();
  const Problem problem = read_problem(path);
  report(start, problem.is(sat_kind()) ? problem.as<Cnf>().clauses.size() : 0);
}

void time_network(const char* path) {
  const auto start = std::clock();
  const TableNetwork network = read_network(path);
  report(start, 0);
}

void time_start(const char* path) {
  // Each literal takes two bytes or more.
  const auto most_variables = static_cast<std::uint32_t>(std::filesystem::file_size(path) / 2);
  const auto start = std::clock();
  const auto values = read_start_assignment(path, most_variables);
  report(start, 0);
}

void time_cadical(const char* path) {
  CaDiCaL::Solver solver;
  solver.set("quiet", 1);
  int variables = 0;
  const auto start = std::clock();
  if (const char* error = solver.read_dimacs(path, variables)) throw UserError(error);
  report(start, solver.irredundant());
}

}  // namespace
}  // namespace oscillon::bench

int main(int argc, char** argv) try {
  using namespace oscillon::bench;
  const std::map<std::string, void (*)(const char*)> readers{
      {"problem", time_problem}, {"network", time_network}, {"start", time_start}, {"cadical", time_cadical}};
  if (argc != 3 || !readers.contains(argv[1]))
    throw oscillon::UserError("usage: readers problem|network|start|cadical FILE");
  readers.at(argv[1])(argv[2]);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "readers: %s\n", error.what());
  return 1;
}
