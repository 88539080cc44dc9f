#include "io/problems/table/table_codec.hpp"

#include "io/problems/table/table_columns.hpp"
#include "model/reporting/error.hpp"
#include "problems/table/table_kind.hpp"

namespace oscillon {
namespace {

class TableCodec final : public ProblemCodec {
 public:
  [[nodiscard]] const ProblemKind& kind() const override { return table_kind(); }

  /// A network file is read by read_network(), for `run` alone.
  [[nodiscard]] std::vector<TextFormat> formats() const override { return {}; }

  [[nodiscard]] GivenValues read_start(const std::string& /*path*/, const Problem& /*problem*/,
                                       const ProblemOptions& /*options*/) const override {
    throw UserError("--init is for formulas and graphs; a network file gives each node's state");
  }

  void write_columns(hdf5::FileWriter& file, const Problem& problem) const override {
    write_table_network(file, problem.as<TableNetwork>());
  }

  [[nodiscard]] Problem read_columns(const hdf5::FileReader& file) const override {
    return read_table_network(file);
  }

  [[nodiscard]] std::vector<std::string> read_node_names(const hdf5::FileReader& file) const override {
    return read_table_names(file);
  }
};

}  // namespace

const ProblemCodec& table_codec() {
  static const TableCodec codec;
  return codec;
}

}  // namespace oscillon
