#include "io/problems/codec.hpp"

#include <algorithm>
#include <stdexcept>

#include "io/hdf5/file_reader.hpp"
#include "io/problems/coloring/coloring_codec.hpp"
#include "io/problems/sat/sat_codec.hpp"
#include "io/problems/table/table_codec.hpp"
#include "io/problems/tsp/tsp_codec.hpp"

namespace oscillon {

const std::vector<const ProblemCodec*>& all_codecs() {
  static const std::vector codecs{&sat_codec(), &coloring_codec(), &tsp_codec(), &table_codec()};
  return codecs;
}

const ProblemCodec& codec_of(const ProblemKind& kind) {
  const auto found =
      std::ranges::find_if(all_codecs(), [&](const ProblemCodec* codec) { return &codec->kind() == &kind; });
  if (found == all_codecs().end()) throw std::logic_error(kind.facts().description + " has no codec");
  return **found;
}

void ProblemCodec::write_addition(hdf5::FileWriter& /*file*/, const std::string& /*group*/,
                                  const Problem& /*added*/) const {
  throw std::logic_error("nothing can be added to " + kind().facts().description);
}

Problem ProblemCodec::read_addition(const hdf5::FileReader& file, const std::string& /*group*/) const {
  file.require(false, "its kind of problem takes no additions");
  return {};
}

}  // namespace oscillon
