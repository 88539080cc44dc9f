#include "experiment/systems/networks/growing.hpp"

#include "experiment/systems/networks/program_of.hpp"
#include "problems/coloring/growing_vertex.hpp"
#include "problems/sat/added_clause.hpp"

namespace oscillon {

Program growing_sat_program(std::uint32_t skip) {
  const SatClause clause{{}, skip};
  Program program = program_of(SatVariable{}, clause, AddedClause{clause});
  program.on_addition = Stimulus::for_rule(AddedClause::kRule, AddedClause::kCue);
  return program;
}

Program growing_coloring_program(std::uint32_t colors) {
  Program program = program_of(GrowingVertex{{{}, colors}});
  program.on_addition = Stimulus::for_rule(0, GrowingVertex::kCue);
  return program;
}

}  // namespace oscillon
