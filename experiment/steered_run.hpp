#pragma once

#include <cstdio>
#include <map>

#include "experiment/conduct.hpp"

namespace oscillon {

/// A network that a program steps, looks at, pokes and saves as it likes. Every rank calls each member that
/// is not const together, and gets the same from it, unless it says otherwise.
class SteeredRun {
 public:
  enum class From { kInput, kCheckpoint };

  SteeredRun(Request request, From from, Transport& transport, Supervisor& supervisor);

  /// So many more cycles, or without a number up to its limit; but not once it is settled or told to stop.
  void advance(std::optional<Cycle> cycles);

  [[nodiscard]] Cycle cycle() const { return simulation_.cycle(); }
  [[nodiscard]] bool is_settled() const { return simulation_.is_settled(); }
  /// Of values(). None for a problem without costs, or a tour not yet found.
  [[nodiscard]] std::optional<std::int64_t> cost() const { return cost_; }
  /// The variables' now, or when it settled. It needs no other rank.
  std::vector<Value> values();

  // Of the nodes, and of the variables. Each may be empty.
  std::vector<std::string> names();
  std::vector<std::string> labels();

  /// The nodes get an event on that input at the start of the next cycle.
  void inject(std::span<const std::int64_t> nodes, std::int64_t port);
  /// Into a new or empty folder, or in place of one that this run has written or come from.
  void checkpoint(const std::string& folder);
  /// Rank 0 gets it. The run can go on afterwards.
  Result result();
  /// Leaves its trace and its checkpoint as the end of a run does.
  void finish();
  /// Whether it has either.
  [[nodiscard]] bool writes_files() const { return conductor_.writes_files(); }

 private:
  /// Tells a checkpoint of this run from one that has taken its place.
  struct Mark {
    std::uint64_t network_fingerprint;
    Cycle cycle;
    std::uint64_t digest;
    std::string options_json;

    bool operator==(const Mark&) const = default;
  };

  RunPlan plan(const Request& request, From from, const std::vector<RankResources>& ranks);
  /// On rank 0.
  [[nodiscard]] const Task& task() const { return conductor_.plan().input.task; }
  void take_stock();
  std::vector<std::string> from_root(const std::function<std::vector<std::string>()>& texts);
  [[nodiscard]] std::optional<Mark> own_checkpoint_in(const std::string& folder) const;
  [[nodiscard]] std::uint64_t store_network_in(const std::string& folder) const;
  static Mark mark_in(const std::string& folder);

  Transport& transport_;
  Supervisor& supervisor_;
  // On rank 0. The engine has used up the tiles, and wiring them again costs less than keeping them.
  std::shared_ptr<const std::vector<TileId>> tile_of_;
  /// In their place. It stays open, since its folder may be moved or removed.
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> compiled_{nullptr, std::fclose};
  std::map<std::filesystem::path, Mark> checkpoints_;
  Doorway doorway_;

  Conductor conductor_;
  Simulation& simulation_;
  std::optional<std::int64_t> cost_;
  /// Only on several ranks.
  std::vector<Value> values_;
};

}  // namespace oscillon
