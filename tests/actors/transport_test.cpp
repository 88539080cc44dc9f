#include <catch2/catch.hpp>

#include <array>

#include "actors/transport/collectives.hpp"
#include "actors/transport/mpi_transport.hpp"
#include "model/reporting/error.hpp"

// Runs under mpirun, with pieces so small that nearly every message is cut.

namespace oscillon {
namespace {

constexpr std::size_t kPieceBytes = 7;

/// MPI starts once, and is finalised at exit.
Transport& world() {
  static const std::unique_ptr<Transport> transport = start_mpi({.piece_bytes = kPieceBytes});
  return *transport;
}

Bytes letter(Rank from, Rank to, std::size_t length) {
  Bytes bytes;
  while (bytes.size() < length) bytes += static_cast<char>(from * 64 + to * 16 + bytes.size());
  return bytes;
}

}  // namespace

TEST_CASE("messages of any length arrive whole and in order") {
  const std::vector<std::size_t> lengths{0, 1, 6, 7, 8, 14, 0, 5000};
  for (Rank to = 0; to < world().size(); ++to) {
    for (const std::size_t length : lengths) world().send(to, letter(world().rank(), to, length));
  }
  world().expect(1);
  world().progress();
  for (Rank from = world().size(); from-- > 0;) {
    for (const std::size_t length : lengths)
      CHECK(world().receive(from) == letter(from, world().rank(), length));
  }
}

TEST_CASE("a message that is tried for comes whole, or not yet") {
  const Rank next = (world().rank() + 1) % world().size();
  const Rank before = (world().rank() + world().size() - 1) % world().size();
  CHECK_FALSE(world().try_receive(before));
  on_any_rank(world(), false);
  for (const std::size_t length : {0, 14, 500}) {
    world().send(next, letter(world().rank(), next, length));
    std::optional<Bytes> message;
    while (!message) message = world().try_receive(before);
    CHECK(message == letter(before, world().rank(), length));
  }
}

TEST_CASE("collectives reach every rank") {
  REQUIRE(world().size() == 3);
  CHECK(world().broadcast(letter(world().rank(), 0, 30)) == letter(0, 0, 30));
  const std::vector<Rank> gathered =
      gather_flat(world(), std::vector<Rank>(world().rank() + 1, world().rank()));
  CHECK(gathered == (world().is_root() ? std::vector<Rank>{0, 1, 1, 2, 2, 2} : std::vector<Rank>{}));

  const Rank own = world().rank();
  CHECK(world().all_to_all({letter(own, 0, 9), letter(own, 1, 9), letter(own, 2, 9)}) ==
        std::vector<Bytes>{letter(0, own, 9), letter(1, own, 9), letter(2, own, 9)});
}

TEST_CASE("reductions give every rank the same, and leave other messages alone") {
  const std::int64_t own = world().rank();
  world().send((world().rank() + 1) % 3, "before");
  std::array<std::int64_t, 2> sums{own, -own * (std::int64_t{1} << 40)};
  world().reduce(sums, Reduction::kSum);
  CHECK(sums == std::array<std::int64_t, 2>{3, -3 * (std::int64_t{1} << 40)});
  CHECK(reduced(world(), own - 1, Reduction::kLeast) == -1);
  CHECK(on_any_rank(world(), own == 2));
  CHECK(world().all_to_all({"", own == 0 ? "for 1" : "", ""}) ==
        std::vector<Bytes>{own == 1 ? "for 1" : "", "", ""});
  CHECK(world().receive((world().rank() + 2) % 3) == "before");
}

TEST_CASE("an error on some ranks is thrown on all") {
  const auto fail_after_root = [] {
    if (!world().is_root()) throw UserError("rank " + std::to_string(world().rank()));
  };
  CHECK_THROWS_WITH(all_or_none(world(), fail_after_root), "rank 1");
  CHECK_NOTHROW(on_root(world(), fail_after_root));
}

}  // namespace oscillon
