#include "io/problems/codec.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "io/hdf5/file_reader.hpp"
#include "io/problems/coloring/coloring_codec.hpp"
#include "io/problems/fixed_lines.hpp"
#include "io/problems/graph/listed_graph.hpp"
#include "io/problems/quadratic/quadratic_codec.hpp"
#include "io/problems/sat/sat_codec.hpp"
#include "io/problems/table/table_codec.hpp"
#include "io/problems/tsp/tsp_codec.hpp"

namespace oscillon {

const std::vector<const ProblemCodec*>& all_codecs() {
  static const std::vector codecs{&sat_codec(),    &coloring_codec(),        &tsp_codec(), &table_codec(),
                                  &maxcut_codec(), &independent_set_codec(), &qubo_codec()};
  return codecs;
}

const ProblemCodec& codec_of(const ProblemKind& kind) {
  const auto found =
      std::ranges::find_if(all_codecs(), [&](const ProblemCodec* codec) { return &codec->kind() == &kind; });
  if (found == all_codecs().end()) throw std::logic_error(kind.facts().description + " has no codec");
  return **found;
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): the overrides take its edges
Problem ProblemCodec::pose(ListedGraph /*listed*/) const {
  throw std::logic_error("no graph poses " + kind().facts().description);
}

void ProblemCodec::read_fixed(Scanner& in, Value domain, const TakeFixed& take) const {
  read_fixed_lines(in, kind().facts().first_value, domain, take);
}

void ProblemCodec::write_constraints(hdf5::FileWriter& /*file*/, const std::string& /*group*/,
                                     const Problem& /*problem*/) const {
  throw std::logic_error(kind().facts().description + " has no constraints");
}

Problem ProblemCodec::read_variables(const hdf5::FileReader& file) const {
  file.require(false, "its kind of problem has no constraints");
  return {};
}

Pieces ProblemCodec::read_pieces(const hdf5::FileReader& file, const std::string& /*group*/, Share /*share*/,
                                 std::size_t /*most*/) const {
  file.require(false, "its kind of problem has no constraints");
  return {};
}

Problem ProblemCodec::read_whole(const hdf5::FileReader& file, const std::string& group) const {
  return read_pieces(file, group, {}, std::numeric_limits<std::size_t>::max())().value();
}

}  // namespace oscillon
