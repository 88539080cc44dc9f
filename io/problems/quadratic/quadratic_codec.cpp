#include "io/problems/quadratic/quadratic_codec.hpp"

#include <cmath>
#include <utility>

#include "io/hdf5/file_reader.hpp"
#include "io/hdf5/file_writer.hpp"
#include "io/problems/graph/listed_graph.hpp"
#include "io/problems/quadratic/read_bits.hpp"
#include "io/problems/quadratic/read_qubo.hpp"
#include "io/problems/row_ranges.hpp"
#include "problems/quadratic/quadratic_kind.hpp"

namespace oscillon {
namespace {

/// Without its pairs, and counting no variable.
Quadratic frame_in(const hdf5::FileReader& file) {
  constexpr std::int32_t kMost = WeightScale::kMostDecimals;
  return {.variables = static_cast<std::uint32_t>(file.integer("variables", 0, kMaxNodes)),
          .scale = {static_cast<std::int32_t>(file.integer("cost_decimals", -kMost, kMost)),
                    file.integer("cost_is_exact", 0, 1) == 1},
          .is_maximized = file.integer("maximized", 0, 1) == 1};
}

class PairReader {
 public:
  PairReader(const QuadraticKind& kind, const hdf5::FileReader& file, const std::string& group, Share share,
             std::size_t most)
      : kind_(kind),
        file_(file),
        lows_(file, group + "/low"),
        highs_(file, group + "/high", lows_.rows()),
        weights_(file, group + "/weight", lows_.rows()),
        ranges_(lows_.rows(), share, most),
        frame_(frame_in(file)) {
    if (&kind != &independent_set_kind()) return;
    frame_.first_counted = static_cast<std::uint32_t>(share.first_of(frame_.variables));
    frame_.end_counted = static_cast<std::uint32_t>(share.end_of(frame_.variables));
  }

  std::optional<Problem> next() {
    const auto range = ranges_.next();
    if (!range) return std::nullopt;
    Quadratic piece = frame_;
    frame_.first_counted = frame_.end_counted;
    const std::vector<std::uint32_t> lows = lows_.read(range->first, range->count);
    const std::vector<std::uint32_t> highs = highs_.read(range->first, range->count);
    const std::vector<double> weights = weights_.read(range->first, range->count);
    const double factor = piece.scale.factor();
    piece.pairs.reserve(range->count);
    for (std::size_t row = 0; row < range->count; ++row) {
      const std::pair ends(lows[row], highs[row]);
      file_.require(ends.first <= ends.second && ends.second < piece.variables, "a pair is out of range");
      file_.require(std::exchange(last_, ends) <= ends, "the pairs are out of order");
      total_ += std::abs(weights[row]);
      file_.require(total_ * factor <= 1.001 * WeightScale::kMostUnits, "the weights are out of range");
      piece.pairs.push_back({ends.first, ends.second, weights[row]});
    }
    return Problem(kind_, std::move(piece));
  }

 private:
  const QuadraticKind& kind_;
  const hdf5::FileReader& file_;
  hdf5::ColumnReader<std::uint32_t> lows_;
  hdf5::ColumnReader<std::uint32_t> highs_;
  hdf5::ColumnReader<double> weights_;
  RowRanges ranges_;
  Quadratic frame_;
  std::pair<std::uint32_t, std::uint32_t> last_;
  double total_ = 0;
};

class QuadraticCodec : public ProblemCodec {
 public:
  explicit QuadraticCodec(const QuadraticKind& kind) : kind_(kind) {}

  [[nodiscard]] const ProblemKind& kind() const override { return kind_; }
  [[nodiscard]] std::vector<TextFormat> formats() const override { return {}; }

  [[nodiscard]] GivenValues read_start(const std::string& path, const Problem& problem,
                                       const ProblemOptions& /*options*/) const override {
    return read_start_bits(path, kind_.variables(problem));
  }

  void write_columns(hdf5::FileWriter& file, const Problem& problem) const override {
    const auto& quadratic = problem.as<Quadratic>();
    file.set_integer("cost_decimals", quadratic.scale.decimals);
    file.set_integer("cost_is_exact", quadratic.scale.is_exact ? 1 : 0);
    file.set_integer("maximized", quadratic.is_maximized ? 1 : 0);
    write_constraints(file, kind_.facts().name, problem);
  }

  [[nodiscard]] Problem read_columns(const hdf5::FileReader& file) const override {
    return read_whole(file, kind_.facts().name);
  }

  void write_constraints(hdf5::FileWriter& file, const std::string& group,
                         const Problem& problem) const override {
    const std::vector<WeightedPair>& pairs = problem.as<Quadratic>().pairs;
    file.write<std::uint32_t>(group + "/low", "variable from 0", pairs, &WeightedPair::low);
    file.write<std::uint32_t>(group + "/high", "variable from 0", pairs, &WeightedPair::high);
    file.write<double>(group + "/weight", "weight", pairs, &WeightedPair::weight);
  }

  [[nodiscard]] Problem read_variables(const hdf5::FileReader& file) const override {
    return {kind_, frame_in(file)};
  }

  [[nodiscard]] Pieces read_pieces(const hdf5::FileReader& file, const std::string& group, Share share,
                                   std::size_t most) const override {
    return
        [reader = std::make_shared<PairReader>(kind_, file, group, share, most)] { return reader->next(); };
  }

 private:
  const QuadraticKind& kind_;
};

class MaxCutCodec final : public QuadraticCodec {
 public:
  MaxCutCodec() : QuadraticCodec(maxcut_kind()) {}

  [[nodiscard]] Problem pose(ListedGraph listed) const override {
    if (!listed.has_weights()) return max_cut_of(listed.graph);
    return {kind(), make_quadratic(listed.graph.vertices, std::move(listed.weighted), true)};
  }
};

class IndependentSetCodec final : public QuadraticCodec {
 public:
  IndependentSetCodec() : QuadraticCodec(independent_set_kind()) {}

  [[nodiscard]] Problem pose(ListedGraph listed) const override { return independent_set_of(listed.graph); }
};

class QuboCodec final : public QuadraticCodec {
 public:
  QuboCodec() : QuadraticCodec(qubo_kind()) {}

  [[nodiscard]] std::vector<TextFormat> formats() const override {
    const auto qbsolv = [](Scanner& in, const ReadOptions& options, Numbering& numbering) {
      numbering.first = 0;
      return Problem(qubo_kind(), read_qbsolv(in, maximizes(options.problem)));
    };
    const auto biqmac = [](Scanner& in, const ReadOptions& options, Numbering& /*numbering*/) {
      return Problem(qubo_kind(), read_biqmac(in, maximizes(options.problem), options.warn));
    };
    return {{"qbsolv", TextFormat::Sign::kDimacsWord, "a QUBO ('p qubo')", "qubo", at_qubo_word, qbsolv},
            {"biqmac", TextFormat::Sign::kNone, "", "", nullptr, biqmac}};
  }
};

}  // namespace

const ProblemCodec& maxcut_codec() {
  static const MaxCutCodec codec;
  return codec;
}

const ProblemCodec& independent_set_codec() {
  static const IndependentSetCodec codec;
  return codec;
}

const ProblemCodec& qubo_codec() {
  static const QuboCodec codec;
  return codec;
}

}  // namespace oscillon
