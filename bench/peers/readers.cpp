// The processor time of one reading of a file, by one of oscillon's readers or by CaDiCaL's parser.

#include <fmt/format.h>

#include <cadical.hpp>
#include <cstdio>
#include <ctime>
#include <functional>
#include <map>
#include <string>

#include "io/network/placement_file.hpp"
#include "io/oscillators/read_frequencies.hpp"
#include "io/problems/read_fixed.hpp"
#include "io/problems/read_problem.hpp"
#include "io/problems/sat/read_assignment.hpp"
#include "io/problems/table/read_network.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/graph.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon::bench {
namespace {

void report(std::clock_t start, std::int64_t clauses) {
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  fmt::print("{{\"seconds\": {}, \"clauses\": {}}}\n", seconds, clauses);
}

using Path = const std::string&;
/// Gets the number of items in the file too.
using Reader = std::function<void(Path, std::uint32_t)>;

Reader timed(const auto& read) {
  return [=](Path path, std::uint32_t items) {
    const auto start = std::clock();
    const auto result = read(path, items);
    report(start, 0);
  };
}

Reader time_problem(const std::string& format) {
  return [=](Path path, std::uint32_t /*items*/) {
    const auto start = std::clock();
    const Problem problem = read_problem(path, {.format = format});
    report(start, problem.is(sat_kind()) ? problem.as<Cnf>().clauses.size() : 0);
  };
}

void time_cadical(Path path, std::uint32_t /*items*/) {
  CaDiCaL::Solver solver;
  solver.set("quiet", 1);
  int variables = 0;
  const auto start = std::clock();
  if (const char* error = solver.read_dimacs(path.c_str(), variables)) throw UserError(error);
  report(start, solver.irredundant());
}

std::map<std::string, Reader> all_readers() {
  return {{"problem", time_problem("")},
          {"metis", time_problem("metis")},
          {"mtx", time_problem("mtx")},
          {"cadical", time_cadical},
          {"start", timed(read_start_assignment)},
          {"network", timed([](Path path, std::uint32_t /*items*/) { return read_network(path); })},
          {"fixed", timed([](Path path, std::uint32_t items) {
             return read_fixed(path, {Graph{items, {}}, {}, {{"colors", 2}}});
           })},
          {"frequencies", timed([](Path path, std::uint32_t /*items*/) {
             return read_frequencies(path, Oscillators({}, 1));
           })},
          {"placement", timed([](Path path, std::uint32_t items) {
             return read_placement(path, {}, {items, items + 1});
           })}};
}

}  // namespace
}  // namespace oscillon::bench

int main(int argc, char** argv) try {
  const auto readers = oscillon::bench::all_readers();
  if (argc != 4 || !readers.contains(argv[1])) throw oscillon::UserError("usage: readers READER FILE ITEMS");
  readers.at(argv[1])(argv[2], static_cast<std::uint32_t>(std::stoul(argv[3])));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "readers: %s\n", error.what());
  return 1;
}
