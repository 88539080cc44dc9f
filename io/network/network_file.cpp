#include "io/network/network_file.hpp"

#include <algorithm>
#include <fstream>
#include <functional>

#include "io/hdf5/name_columns.hpp"
#include "io/network/outline_columns.hpp"
#include "io/network/stored_tiles.hpp"
#include "io/problems/codec.hpp"
#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

using std::uint64_t;

constexpr std::string_view kKind = "oscillon network";
constexpr std::size_t kConstraintsInAPiece = 4 * hdf5::kChunkRows;

std::string group_of_addition(std::size_t index) {
  return "addition_" + std::to_string(index);
}

void write_problem(hdf5::FileWriter& file, const Problem& problem, std::span<const Addition> additions) {
  const ProblemCodec& codec = codec_of(problem.kind());
  file.set_word("problem", problem.kind().facts().name);
  codec.write_columns(file, problem);
  if (additions.empty()) return;
  file.set_integer("additions", std::ssize(additions));
  auto& cycles = file.column<Cycle>("added/cycle", "cycle");
  for (std::size_t index = 0; index < additions.size(); ++index) {
    cycles.push(additions[index].cycle);
    codec.write_constraints(file, group_of_addition(index), additions[index].constraints);
  }
}

void write_fixed(hdf5::FileWriter& file, const FixedValues& fixed) {
  file.set_integer("fixed_variables", std::ssize(fixed.entries()));
  if (fixed.empty()) return;
  file.write<NodeId>("fixed/variable", "variable from 0", fixed.entries(), &FixedValues::Entry::variable);
  file.write<Value>("fixed/value", "value from 0", fixed.entries(), &FixedValues::Entry::value);
}

const ProblemCodec& codec_for(const hdf5::FileReader& file) {
  const auto found = std::ranges::find(all_codecs(), file.word("problem"),
                                       [](const ProblemCodec* codec) { return codec->kind().facts().name; });
  file.require(found != all_codecs().end(), "its kind of problem is unknown");
  return **found;
}

}  // namespace

uint64_t write_network_file(const std::filesystem::path& path, const Problem& problem,
                            const TileSource& tiles, const std::string& options_json,
                            const StageProgress& progress, const NetworkExtras& extras) {
  hdf5::FileWriter file(path, kKind);
  file.write_text("options_json", options_json);
  write_shape(file, tiles.shape());
  write_problem(file, problem, extras.additions);
  const FixedValues none;
  write_fixed(file, extras.fixed != nullptr ? *extras.fixed : none);
  file.set_integer("first_number", extras.first_number);
  if (extras.labels) {
    file.set_integer("labelled_variables", std::ssize(*extras.labels));
    hdf5::write_names(file, "labels", *extras.labels);
  }
  file.set_remark("metis_version", extras.metis_version);
  if (extras.outline) write_outline(file, *extras.outline);
  write_tiles(file, tiles, progress);
  return file.commit().fingerprint;
}

bool is_hdf5_file(const std::filesystem::path& path) {
  constexpr std::string_view kSignature = "\x89HDF\r\n\x1a\n";
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string start(kSignature.size(), '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == kSignature;
}

struct NetworkFile::Content {
  explicit Content(const std::filesystem::path& path) : file(path, kKind) {}

  hdf5::FileReader file;
  StoredTiles tiles{file};
  std::string options_json = file.read_text("options_json");
  uint64_t fingerprint = file.fingerprint();
  const ProblemCodec& codec = codec_for(file);
};

NetworkFile::NetworkFile(const std::filesystem::path& path) : content_(std::make_shared<Content>(path)) {}

NetworkFile::~NetworkFile() = default;

const NetworkShape& NetworkFile::shape() const {
  return content_->tiles.shape();
}

const std::string& NetworkFile::options_json() const {
  return content_->options_json;
}

uint64_t NetworkFile::fingerprint() const {
  return content_->fingerprint;
}

const ProblemKind& NetworkFile::problem_kind() const {
  return content_->codec.kind();
}

Problem NetworkFile::problem() const {
  return content_->codec.read_columns(content_->file);
}

std::vector<Cycle> NetworkFile::addition_cycles() const {
  const hdf5::FileReader& file = content_->file;
  if (!file.has("additions")) return {};
  std::vector<Cycle> cycles = file.read<Cycle>("added/cycle", file.integer("additions", 1, kMaxAdditions));
  file.require(
      cycles.front() >= 0 && std::ranges::adjacent_find(cycles, std::greater_equal()) == cycles.end(),
      "the additions are out of order");
  return cycles;
}

std::vector<Addition> NetworkFile::additions() const {
  std::vector<Addition> additions;
  for (const Cycle cycle : addition_cycles())
    additions.push_back(
        {cycle, content_->codec.read_whole(content_->file, group_of_addition(additions.size()))});
  return additions;
}

FixedValues NetworkFile::fixed(const ProblemOptions& options) const {
  const hdf5::FileReader& file = content_->file;
  const std::int64_t count = file.has("fixed_variables") ? file.integer("fixed_variables", 0, kMaxNodes) : 0;
  if (count == 0) return {};
  const Problem problem = content_->codec.read_variables(file);
  const AssignmentKind& kind = AssignmentKind::of(problem);
  const auto variables = file.read<NodeId>("fixed/variable", count);
  const auto values = file.read<Value>("fixed/value", variables.size());
  file.require(std::ranges::adjacent_find(variables, std::greater_equal()) == variables.end() &&
                   variables.back() < kind.variables(problem) &&
                   std::ranges::max(values) < kind.domain(options),
               "its fixed variables are out of order or range");
  std::vector<FixedValues::Entry> entries(variables.size());
  for (std::size_t row = 0; row < entries.size(); ++row) entries[row] = {variables[row], values[row]};
  return FixedValues(std::move(entries));
}

std::uint32_t NetworkFile::first_number() const {
  const hdf5::FileReader& file = content_->file;
  return file.has("first_number") ? static_cast<std::uint32_t>(file.integer("first_number", 0, 1)) : 1;
}

Labels NetworkFile::labels() const {
  const hdf5::FileReader& file = content_->file;
  if (!file.has("labelled_variables")) return nullptr;
  std::vector<std::string> labels = hdf5::read_names(file, "labels");
  file.require(std::ssize(labels) == file.integer("labelled_variables"),
               "its labels do not match its variables");
  return std::make_shared<const std::vector<std::string>>(std::move(labels));
}

std::optional<Outline> NetworkFile::outline() const {
  return read_outline(content_->file);
}

Problem NetworkFile::variables_alone() const {
  Problem variables = content_->codec.read_variables(content_->file);
  content_->file.require(AssignmentKind::of(variables).variables(variables) == shape().variables,
                         "its problem and its network have different variables");
  return variables;
}

PieceSource NetworkFile::pieces() const {
  return [content = content_](std::size_t stage, Share share) -> Pieces {
    const std::string group = stage == 0 ? content->codec.kind().facts().name : group_of_addition(stage - 1);
    // The columns must close before the file, which the order of a lambda's captures would not promise.
    const auto open = std::make_shared<std::pair<std::shared_ptr<Content>, Pieces>>(
        content, content->codec.read_pieces(content->file, group, share, kConstraintsInAPiece));
    return [open] { return open->second(); };
  };
}

std::vector<std::string> NetworkFile::node_names() const {
  return names_of_nodes(content_->codec.read_node_names(content_->file), labels(), shape().nodes);
}

std::vector<NodeId> NetworkFile::nodes_of(TileId id) const {
  return content_->tiles.nodes_of(id);
}

Tile NetworkFile::tile(TileId id) const {
  return content_->tiles.tile(id);
}

}  // namespace oscillon
