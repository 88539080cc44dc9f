#include "io/problems/sat/sat_codec.hpp"

#include <limits>

#include "io/hdf5/jagged_columns.hpp"
#include "io/problems/sat/read_assignment.hpp"
#include "io/problems/sat/read_cnf.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon {
namespace {

Problem read_formula(Scanner& in, const ReadOptions& options, Numbering& numbering) {
  Cnf cnf = read_cnf(in, options.widest_constraint.value_or(kMaxClauseLength),
                     binding_on(sat_kind(), options.joins));
  numbering.count = cnf.variables;
  return cnf;
}

class SatCodec final : public ProblemCodec {
 public:
  [[nodiscard]] const ProblemKind& kind() const override { return sat_kind(); }

  [[nodiscard]] std::vector<TextFormat> formats() const override {
    return {{TextFormat::Sign::kDimacsWord, "DIMACS CNF ('p cnf')", "cnf", at_cnf_word, read_formula}};
  }

  [[nodiscard]] GivenValues read_start(const std::string& path, const Problem& problem,
                                       const ProblemOptions& /*options*/) const override {
    return read_start_assignment(path, problem.as<Cnf>().variables);
  }

  void write_columns(hdf5::FileWriter& file, const Problem& problem) const override {
    file.set_integer("cnf_variables", problem.as<Cnf>().variables);
    write_addition(file, "cnf", problem);
  }

  [[nodiscard]] Problem read_columns(const hdf5::FileReader& file) const override {
    return read_addition(file, "cnf");
  }

  void write_addition(hdf5::FileWriter& file, const std::string& group, const Problem& added) const override {
    auto& lengths = file.column<std::uint32_t>(group + "/clause_length", "count");
    hdf5::append_jagged(added.as<Cnf>().clauses, lengths,
                        file.column<Literal>(group + "/literals", "signed variable from 1"));
  }

  [[nodiscard]] Problem read_addition(const hdf5::FileReader& file, const std::string& group) const override {
    const auto variables =
        static_cast<Literal>(file.integer("cnf_variables", 0, std::numeric_limits<Literal>::max()));
    Cnf cnf{static_cast<std::uint32_t>(variables),
            hdf5::join_jagged(file, file.read<std::uint32_t>(group + "/clause_length"),
                              file.read<Literal>(group + "/literals"))};
    for (const Literal literal : cnf.clauses.items) {
      file.require(literal != 0 && -variables <= literal && literal <= variables,
                   "a literal is out of range");
    }
    return cnf;
  }
};

}  // namespace

const ProblemCodec& sat_codec() {
  static const SatCodec codec;
  return codec;
}

}  // namespace oscillon
