#include "io/network/outline_columns.hpp"

#include <array>
#include <bit>

#include "io/hdf5/jagged_columns.hpp"

namespace oscillon {
namespace {

using SizeColumn = std::array<std::uint64_t, sizeof(NetworkSize) / sizeof(std::uint64_t)>;

constexpr std::array kTextsOfAFinding{&Finding::key, &Finding::json, &Finding::lines};

}  // namespace

void write_outline(hdf5::FileWriter& file, const Outline& outline) {
  file.set_integer("outline_findings", std::ssize(outline.findings));
  file.write<std::uint64_t>("outline/size", "count", std::bit_cast<SizeColumn>(outline.size));
  file.write<Word>("outline/rule_data", "word", outline.rule_data);
  Jagged<char> texts;
  for (const Finding& finding : outline.findings) {
    for (const auto text : kTextsOfAFinding) texts.push_row(finding.*text);
  }
  auto& lengths = file.column<std::uint32_t>("outline/text_length", "count");
  hdf5::append_jagged(texts, lengths, file.column<char>("outline/texts", "UTF-8 bytes"));
}

std::optional<Outline> read_outline(const hdf5::FileReader& file) {
  if (!file.has("outline_findings")) return std::nullopt;
  SizeColumn size{};
  std::ranges::copy(file.read<std::uint64_t>("outline/size", size.size()), size.begin());
  Outline outline{std::bit_cast<NetworkSize>(size), file.read<Word>("outline/rule_data")};
  const std::size_t rows = kTextsOfAFinding.size() * file.integer("outline_findings", 0, hdf5::kChunkRows);
  const Jagged<char> texts = hdf5::join_jagged(file, file.read<std::uint32_t>("outline/text_length", rows),
                                               file.read<char>("outline/texts"));
  for (std::size_t row = 0; row < rows;) {
    Finding& finding = outline.findings.emplace_back();
    for (const auto text : kTextsOfAFinding) {
      const std::span<const char> bytes = texts[row++];
      (finding.*text).assign(bytes.begin(), bytes.end());
    }
  }
  return outline;
}

}  // namespace oscillon
