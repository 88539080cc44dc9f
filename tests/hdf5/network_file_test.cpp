#include "io/network/network_file.hpp"

#include <sys/stat.h>

#include <catch2/catch.hpp>
// RapidCheck's adapter needs Catch first.
#include <rapidcheck/catch.h>

#include <atomic>
#include <thread>

#include "io/hdf5/file_reader.hpp"
#include "io/hdf5/file_writer.hpp"
#include "problems/assignment_kind.hpp"
#include "problems/coloring/generate.hpp"
#include "problems/sat/generate.hpp"
#include "problems/table/table_kind.hpp"
#include "tests/hdf5/samples.hpp"
#include "tests/support/scratch.hpp"

namespace oscillon::testing {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;

/// Reads all of the file.
bool holds(const fs::path& path, const Problem& problem, const TileSource& source) {
  const NetworkFile file(path);
  bool same = file.shape() == source.shape() && file.options_json() == "{}" && file.problem() == problem;
  for (TileId id = 0; same && id < source.shape().tile_count(); ++id) same = file.tile(id) == source.tile(id);
  return same;
}

/// The file is either refused by name or read as it was written.
bool is_refused(const fs::path& path, const Problem& problem, const TileSource& source) {
  try {
    if (!holds(path, problem, source)) FAIL("read as another network");
    return false;
  } catch (const UserError& error) {
    if (!std::string(error.what()).starts_with(path.string() + ": ")) FAIL(error.what());
    return true;
  }
}

TEST_CASE("each kind of problem comes back as it was written") {
  const Scratch scratch;
  const Problem problem =
      GENERATE(Problem(sample_cnf()), Problem(Graph{5, {{0, 1}, {0, 4}, {2, 3}}}), Problem(sample_table()));
  const PlacedNetwork network = sample_network(3, 2);
  write_network_file(scratch / "n.h5", problem, network, "{}");
  CHECK(holds(scratch / "n.h5", problem, network));
  CHECK(NetworkFile(scratch / "n.h5").node_names().size() == (problem.is(table_kind()) ? 3 : 0));
}

TEST_CASE("the shares of a problem's constraints make up the whole, in pieces") {
  const Scratch scratch;
  const Problem problem = GENERATE(Problem(generate_formula(40'000, 4, 3, false, 1)),
                                   Problem(generate_graph(40'000, 8, false, 1)), Problem(Cnf{40'000, {}}));
  const Outline outline{{1, 2, 3, 4, 5}, {6, 7}, {{"key", "{}", "lines\n"}}};
  write_network_file(scratch / "n.h5", problem, sample_network(40'000, 2), "{}", {}, {.outline = outline});
  const NetworkFile file(scratch / "n.h5");
  const Outline stored = file.outline().value();
  CHECK(std::tuple(stored.size.memory_words, stored.rule_data, stored.findings.at(0).lines) ==
        std::tuple(5, outline.rule_data, "lines\n"));

  const std::uint32_t shares = GENERATE(1U, 7U);
  std::vector<Addition> pieces;
  for (std::uint32_t share = 0; share < shares; ++share) {
    const Pieces next = file.pieces()(0, {share, shares});
    while (const std::optional<Problem> piece = next()) {
      CHECK(AssignmentKind::of(*piece).constraint_count(*piece) < 100'000);
      pieces.push_back({0, *piece});
    }
  }
  CHECK((joined(file.variables_alone(), pieces) == problem));
}

TEST_CASE("threads read tiles from one file at once") {
  const Scratch scratch;
  const PlacedNetwork network = sample_network(40'000, 24);
  write_network_file(scratch / "n.h5", Cnf{}, network, "{}");
  const NetworkFile file(scratch / "n.h5");
  std::atomic<TileId> equal = 0;
  {
    std::vector<std::jthread> threads;
    for (const TileId first : {0, 8, 16}) {
      threads.emplace_back([&, first] {
        for (TileId id = first; id < first + 8; ++id) equal += file.tile(id) == network.tile(id) ? 1 : 0;
      });
    }
  }
  CHECK(equal == 24);
}

TEST_CASE("tiles come back whether they are empty, fill a chunk or span several") {
  const Scratch scratch;
  const auto [nodes, tiles] = GENERATE(table<NodeId, TileId>({{0, 0}, {16384, 4}, {40000, 1}, {40000, 23}}));
  const PlacedNetwork network = sample_network(nodes, tiles);
  write_network_file(scratch / "n.h5", Cnf{}, network, "{}");
  CHECK(holds(scratch / "n.h5", Cnf{}, network));
}

TEST_CASE("HDF5's own filters and ours read the same column") {
  rc::prop("for runs of any length", [] {
    const Scratch scratch;
    std::vector<std::int64_t> values;
    for (const std::int64_t value : *rc::gen::arbitrary<std::vector<std::int64_t>>()) {
      values.insert(values.end(), *rc::gen::inRange(1, *rc::gen::element(2, 12, 1500)), value);
    }
    hdf5::FileWriter file(scratch / "c.h5", "test");
    file.write<std::int64_t>("wide", "count", values);
    file.write<std::uint8_t>("narrow", "count", values);
    file.commit();
    RC_ASSERT(hdf5::FileReader(scratch / "c.h5", "test").read<std::int64_t>("wide") == values);
    RC_ASSERT(PlainFile(scratch / "c.h5").read("wide") == values);
    for (std::int64_t& value : values) value &= 0xff;
    RC_ASSERT(PlainFile(scratch / "c.h5").read("narrow") == values);
  });
}

TEST_CASE("the fingerprint follows the content, and equal content gives equal bytes") {
  const Scratch scratch;
  const auto fingerprint = [&](const char* name, const Problem& problem, std::uint64_t seed,
                               const char* options) {
    const auto written = write_network_file(scratch / name, problem, sample_network(9, 2, seed), options);
    CHECK(NetworkFile(scratch / name).fingerprint() == written);
    return written;
  };
  const std::uint64_t first = fingerprint("a", sample_cnf(), 1, "{}");
  CHECK(fingerprint("b", sample_cnf(), 1, "{}") == first);
  CHECK(content_of(scratch / "a") == content_of(scratch / "b"));
  CHECK(fingerprint("c", Cnf{}, 1, "{}") != first);
  CHECK(fingerprint("d", sample_cnf(), 2, "{}") != first);
  CHECK(fingerprint("e", sample_cnf(), 1, "[]") != first);
}

TEST_CASE("no changed byte and no cut gives another network") {
  const Scratch scratch;
  const fs::path path = scratch / "n.h5";
  const Problem problem = sample_cnf();
  const PlacedNetwork network = sample_network(9, 2);
  write_network_file(path, problem, network, "{}");
  const std::string whole = content_of(path);
  std::size_t refused = 0;
  for (std::size_t at = 0; at < whole.size(); ++at) {
    overwrite_byte(path, at, whole[at] ^ (1 << at % 8));
    refused += is_refused(path, problem, network) ? 1 : 0;
    overwrite_byte(path, at, whole[at]);
  }
  // The rest is space that the file does not use.
  CHECK(refused > whole.size() / 2);
  CHECK(holds(path, problem, network));

  refused = 0;
  for (std::size_t size = whole.size(); size-- > 0;) {
    fs::resize_file(path, size);
    refused += is_refused(path, problem, network) ? 1 : 0;
  }
  CHECK(refused == whole.size());
}

TEST_CASE("numbers out of range are refused even under good checksums") {
  const Scratch scratch;
  write_network_file(scratch / "n.h5", sample_cnf(), sample_network(9, 2), "{}");
  const char* column =
      GENERATE("tiles/nodes", "tiles/inlets", "nodes/id", "nodes/outlets", "outlets/list", "inlets/list",
               "inlets/index", "inlets/port", "cnf/literals", "cnf/clause_length");
  PlainFile(scratch / "n.h5").set_first(column, 1 << 29);
  CHECK(is_refused(scratch / "n.h5", sample_cnf(), sample_network(9, 2)));
}

TEST_CASE("a newer format, another kind and a pipe are refused by name") {
  const Scratch scratch;
  write_network_file(scratch / "new.h5", Cnf{}, sample_network(1, 1), "{}");
  PlainFile(scratch / "new.h5").set_attribute("format_version", 3);
  CHECK_THROWS_WITH(NetworkFile(scratch / "new.h5"), Contains("new.h5: has format version 3"));
  hdf5::FileWriter(scratch / "other.h5", "other").commit();
  CHECK_THROWS_WITH(NetworkFile(scratch / "other.h5"), Contains("other.h5: is an HDF5 file, but not"));
  REQUIRE(::mkfifo((scratch / "pipe").c_str(), 0600) == 0);
  CHECK_THROWS_WITH(NetworkFile(scratch / "pipe"), Contains("pipe: is not a regular file"));
  CHECK_THROWS_WITH(NetworkFile(scratch / "none"), Contains("none: cannot open: No such file"));

  CHECK(is_hdf5_file(scratch / "new.h5"));
  CHECK_FALSE(is_hdf5_file(scratch / "pipe"));
  CHECK_FALSE(is_hdf5_file(scratch / "none"));
  CHECK_FALSE(is_hdf5_file(scratch.write("f.cnf", "p cnf 0 0\n")));
}

TEST_CASE("a failed write gives its cause, overwrites nothing and leaves nothing") {
  const Scratch scratch;
  const PlacedNetwork network = sample_network(GENERATE(9, 17000), 2);
  const auto write = [&](const char* name, const StageProgress& progress = {}) {
    write_network_file(scratch / name, Cnf{}, network, "{}", progress);
  };
  write("whole.h5");
  const auto before = files_in(scratch / "");
  CHECK_THROWS_WITH(write("whole.h5"), Contains("already exists"));
  CHECK_THROWS_WITH(write("n.h5", [](auto, double) { throw UserError("stop"); }), "stop");

  const std::uint64_t size = fs::file_size(scratch / "whole.h5");
  for (std::uint64_t limit = 0; limit < size; limit += size / 23) {
    const auto write_limited = [&] {
      const FileSizeLimit full(limit);
      write("n.h5");
    };
    CHECK_THROWS_WITH(write_limited(), Contains("n.h5: cannot write: File too large"));
  }
  CHECK(files_in(scratch / "") == before);
  write("n.h5");
  CHECK(holds(scratch / "n.h5", Cnf{}, network));
}

}  // namespace
}  // namespace oscillon::testing
