#include "io/problems/tsp/tsp_codec.hpp"

#include "io/hdf5/field_columns.hpp"
#include "io/hdf5/file_writer.hpp"
#include "io/problems/tsp/read_tour.hpp"
#include "io/problems/tsp/read_tsplib.hpp"
#include "problems/tsp/tsp_kind.hpp"

namespace oscillon {
namespace {

class TspCodec final : public ProblemCodec {
 public:
  [[nodiscard]] const ProblemKind& kind() const override { return tsp_kind(); }

  [[nodiscard]] std::vector<TextFormat> formats() const override {
    const auto read = [](Scanner& in, const ReadOptions& options, Numbering& /*numbering*/) {
      return Problem(read_tsplib(in, options.warn));
    };
    return {{"tsplib", TextFormat::Sign::kKeyword, "TSPLIB", "", at_tsplib_header, read}};
  }

  [[nodiscard]] GivenValues read_start(const std::string& path, const Problem& problem,
                                       const ProblemOptions& /*options*/) const override {
    const std::vector<City> tour = read_start_tour(path, problem.as<Tsp>().cities);
    return {tour.begin(), tour.end()};
  }

  void write_columns(hdf5::FileWriter& file, const Problem& problem) const override {
    const auto& tsp = problem.as<Tsp>();
    file.set_integer("tsp_cities", tsp.cities);
    file.write<Distance>("tsp_pairs/distance", "distance", tsp.distances);
    file.write<double>("tsp_places/x", "coordinate", tsp.places, &Tsp::Place::x);
    file.write<double>("tsp_places/y", "coordinate", tsp.places, &Tsp::Place::y);
  }

  [[nodiscard]] Problem read_columns(const hdf5::FileReader& file) const override {
    Tsp tsp;
    tsp.cities = static_cast<City>(file.integer("tsp_cities", 1, kMaxCities));
    tsp.distances = file.read<Distance>("tsp_pairs/distance", tsp.pairs());
    if (hdf5::ColumnReader<double>(file, "tsp_places/x").rows() != 0) tsp.places.resize(tsp.cities);
    hdf5::read_field(file, "tsp_places/x", tsp.places, &Tsp::Place::x);
    hdf5::read_field(file, "tsp_places/y", tsp.places, &Tsp::Place::y);
    return tsp;
  }
};

}  // namespace

const ProblemCodec& tsp_codec() {
  static const TspCodec codec;
  return codec;
}

}  // namespace oscillon
