#include "actors/realtime/realtime_engine.hpp"

#include <stdexcept>
#include <thread>
#include <utility>

#include "actors/realtime/node.hpp"
#include "actors/realtime/pace.hpp"
#include "actors/transport/collectives.hpp"

namespace oscillon {

using namespace realtime;

namespace {

using Milliseconds = WallClock::Milliseconds;
using State = Bulletin::State;

constexpr Milliseconds kBetweenReports(1);
// Ranks look for each other's events about once in the time of a default link, within these bounds.
constexpr double kLooksInACycle = 100;
constexpr Milliseconds kShortestNap(0.05);
constexpr Milliseconds kLongestNap(1);

/// All that a rank has to add to the outcome.
struct Tally {
  Time reached;
  EventCounts events;
  std::uint64_t cross_rank_events;
  std::optional<Runaway> runaway;
  Histogram lateness;
  Histogram latency;
};

/// Room for four times the events that the busiest rank should have under way, and ample for small networks.
std::uint64_t room_for(const Model& model, double messages_a_cycle) {
  const double cycles = 1 + static_cast<double>(model.flights.longest_flight()) /
                                static_cast<double>(model.oscillators.cycle());
  return static_cast<std::uint64_t>(std::min(0x1p17 + 4 * messages_a_cycle * cycles, 0x1p31));
}

}  // namespace

/// The actors of one rank, and its main thread's work beside them.
class RealtimeEngine::Run {
 public:
  Run(RealtimeEngine& engine, const Orders& orders, double period_ms, std::uint64_t room)
      : model_(engine.model_),
        transport_(engine.transport_),
        wiring_(*engine.wiring_),
        orders_(orders),
        period_ms_(period_ms),
        clock_(model_.oscillators.cycle(), period_ms),
        journal_(clock_, orders.end, orders.log_emissions),
        exchange_(transport_, room),
        stage_(clock_, model_.oscillators.cycle(), orders.threads, room),
        guard_(model_, wiring_.tiles_of(transport_.rank()), stage_),
        fabric_(model_, wiring_, transport_.rank(), clock_, stage_, exchange_, journal_),
        surroundings_{Clockwork(model_.oscillators), clock_, orders.end, stage_, fabric_, journal_, guard_},
        bulletins_(transport_.size()) {
    for (Address address = 0; address < wiring_.nodes.size(); ++address) {
      const NodeId id = wiring_.nodes[address].id;
      if (id < model_.shape.variables && !std::ranges::binary_search(orders.spared, id))
        variables_.push_back(address);
      spawn_node(std::move(wiring_.nodes[address]), address, surroundings_);
    }
    wiring_.nodes = std::vector<NodeState>();
    fabric_.spawn_routers();
    stage_.settle();
  }
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;

  // The actors use members that go before the stage does.
  ~Run() {
    stage_.halt();
    stage_.settle();
  }

  void start_the_clock() { clock_.start_at(agree_on_start(transport_)); }

  News next_news() {
    if (std::exchange(has_started_, true)) {
      std::this_thread::sleep_for(
          transport_.size() == 1
              ? kLongestNap
              : std::clamp(Milliseconds(period_ms_ / kLooksInACycle), kShortestNap, kLongestNap));
    } else if (!stage_.is_halted()) {
      stage_.start(orders_.end);
    }
    exchange_.receive([this](Rank from, const Exchange::Letter& letter) { take(from, letter); });
    News news;
    if (own().state == State::kRunning) news.emissions = report();
    if (!transport_.is_root()) return news;
    news.until = has_ended() ? std::ranges::max(bulletins_, {}, &Bulletin::until).until
                             : std::ranges::min(bulletins_, {}, &Bulletin::until).until;
    news.changes = take_before(changes_, news.until);
    news.delivered = total_strain().delivered;
    news.overload = overload();
    return news;
  }

  Stage& stage() { return stage_; }

  void stimulate_all_ranks(Port input) {
    own().stimulus = input;
    stimulate(input);
  }

  bool has_ended() { return own().state != State::kRunning && exchange_.has_heard_the_last_of_all(); }

  Outcome conclude() {
    const Strain own_strain = strain();
    std::vector<Tally> tallies{{own().until,
                                {journal_.emitted, journal_.sent, journal_.delivered,
                                 journal_.lost + own_strain.shed, stage_.in_flight() + came_too_late_},
                                exchange_.events_sent(),
                                guard_.runaway(),
                                journal_.lateness,
                                journal_.latency}};
    Outcome outcome;
    for (Bytes& failure : transport_.gather(stage_.failure())) {
      if (outcome.failure.empty()) outcome.failure = std::move(failure);
    }
    if (!transport_.is_root()) {
      transport_.send(0, to_bytes(tallies));
      return outcome;
    }
    Tally& all = tallies.front();
    for (Rank rank = 1; rank < transport_.size(); ++rank) {
      const auto other = read_flat<Tally>(transport_.receive(rank));
      all.reached = std::max(all.reached, other.reached);
      all.events += other.events;
      all.cross_rank_events += other.cross_rank_events;
      all.runaway = earlier(all.runaway, other.runaway);
      all.lateness += other.lateness;
      all.latency += other.latency;
    }
    const Strain total = total_strain();
    outcome.reached = all.reached;
    outcome.events = all.events;
    outcome.cross_rank_events = all.cross_rank_events;
    outcome.timing = {period_ms_,
                      total.ticks,
                      total.missed_ticks,
                      total.shed,
                      all.lateness.figures(clock_),
                      all.latency.figures(clock_)};
    outcome.overload = overload();
    outcome.runaway = all.runaway;
    return outcome;
  }

 private:
  Bulletin& own() { return bulletins_[transport_.rank()]; }

  void take(Rank from, const Exchange::Letter& letter) {
    bulletins_[from] = letter.bulletin;
    if (letter.bulletin.state == State::kHalted) stage_.halt();
    collect(letter.changes);
    stimulate(letter.bulletin.stimulus);
    for (const Mail& event : letter.events) {
      if (own().state == State::kRunning) {
        fabric_.enter(event);
      } else {
        came_too_late_ += event.targets;
      }
    }
  }

  void stimulate(Port input) {
    if (input == 0 || own().state != State::kRunning) return;
    // Stimuli are never shed, so on a host that has fallen behind they would pile up.
    if (stage_.has_stimuli_under_way()) return;
    const Time now = clock_.now();
    for (const Address variable : variables_) stage_.post_at(now, variable, {StepKind::kStimulus, input});
  }

  /// Tells the other ranks what is new here, and returns the new emissions.
  std::vector<Record> report() {
    Bulletin& bulletin = own();
    if ((stage_.is_halted() || clock_.now() >= orders_.end) && stage_.agenda().is_spent()) {
      bulletin.state = stage_.is_halted() ? State::kHalted : State::kAtEnd;
    }
    Journal::Pages pages = journal_.take(bulletin.state != State::kRunning);
    bulletin.until = pages.until;
    bulletin.strain = strain();
    const auto now = WallClock::Host::now();
    const bool reports = now - last_report_ >= kBetweenReports;
    if (reports) last_report_ = now;
    exchange_.send(bulletin, pages.changes, reports);
    bulletin.stimulus = 0;
    if (transport_.is_root()) collect(pages.changes);
    sort_records(pages.emissions);
    return std::move(pages.emissions);
  }

  /// Keeps changes in order of time until every rank has reported that far.
  void collect(const std::vector<Record>& changes) {
    const auto first_new = changes_.insert(changes_.end(), changes.begin(), changes.end());
    std::ranges::inplace_merge(changes_, first_new, {},
                               [](const Record& change) { return change.step.time; });
  }

  [[nodiscard]] Strain strain() const {
    Strain own{journal_.ticks, journal_.missed_ticks, journal_.delivered, stage_.shed() + exchange_.shed()};
    if (own.ticks > 0) {
      own.busy_ms =
          stage_.agenda().time_at_work().count() * wiring_.ticks_a_cycle / static_cast<double>(own.ticks);
    }
    return own;
  }

  [[nodiscard]] Strain total_strain() const {
    Strain total;
    for (const Bulletin& bulletin : bulletins_) {
      total.ticks += bulletin.strain.ticks;
      total.missed_ticks += bulletin.strain.missed_ticks;
      total.delivered += bulletin.strain.delivered;
      total.shed += bulletin.strain.shed;
      total.busy_ms = std::max(total.busy_ms, bulletin.strain.busy_ms);
    }
    return total;
  }

  [[nodiscard]] std::optional<Overload> overload() const {
    const Strain total = total_strain();
    const std::optional<double> period = period_under_overload(total, period_ms_);
    if (!period) return std::nullopt;
    return Overload{period_ms_, total.ticks, total.missed_ticks, total.shed, *period};
  }

  const Model& model_;
  Transport& transport_;
  Wiring& wiring_;
  Orders orders_;
  double period_ms_;
  WallClock clock_;
  Journal journal_;
  Exchange exchange_;
  Stage stage_;
  CascadeGuard guard_;
  Fabric fabric_;
  Surroundings surroundings_;
  std::vector<Address> variables_;

  bool has_started_ = false;
  /// The latest of each rank.
  std::vector<Bulletin> bulletins_;
  WallClock::Host::time_point last_report_;
  std::vector<Record> changes_;
  /// The targets of events that came from other ranks after this one had ended.
  std::uint64_t came_too_late_ = 0;
};

RealtimeEngine::RealtimeEngine(const Model& model, const TileSource& tiles, std::vector<TileId> bounds,
                               Transport& transport)
    : model_(model),
      transport_(transport),
      wiring_(std::make_unique<Wiring>(model, tiles, std::move(bounds), transport)) {}

RealtimeEngine::~RealtimeEngine() = default;

std::vector<NodeId> RealtimeEngine::variables() const {
  std::vector<NodeId> ids;
  for (const NodeState& node : wiring_->nodes) {
    if (node.id < model_.shape.variables) ids.push_back(node.id);
  }
  return ids;
}

void RealtimeEngine::start(std::span<const Value> values) {
  wiring_->start(model_, values, transport_);
}

void RealtimeEngine::begin(const Orders& orders) {
  const std::vector<double> loads = gather_flat<double>(transport_, {wiring_->messages_a_cycle});
  const double load = broadcast_flat(transport_, loads.empty() ? 0 : std::ranges::max(loads));
  const double period_ms =
      broadcast_flat(transport_, orders.period_ms.value_or(period_for(load, orders.cores)));
  all_or_none(transport_,
              [&] { run_ = std::make_unique<Run>(*this, orders, period_ms, room_for(model_, load)); });
  run_->start_the_clock();
}

RealtimeEngine::News RealtimeEngine::next_news() {
  return run_->next_news();
}

std::vector<NodePhase> RealtimeEngine::phases(Cycle cycle, const std::function<bool(NodeId)>& is_wanted) {
  std::vector<NodePhase> phases;
  if (wiring_->watched_clocks) wiring_->watched_clocks->add_phases(cycle, is_wanted, phases);
  return phases;
}

void RealtimeEngine::halt() {
  run_->stage().halt();
}

void RealtimeEngine::fail(const std::string& error) {
  run_->stage().fail(error);
}

void RealtimeEngine::stimulate(Port input) {
  run_->stimulate_all_ranks(input);
}

bool RealtimeEngine::has_ended() const {
  return run_->has_ended();
}

RealtimeEngine::Outcome RealtimeEngine::finish() {
  Outcome outcome = std::exchange(run_, nullptr)->conclude();
  const EventCounts& events = outcome.events;
  // Running out of memory can cut an emission short.
  if (events.sent != events.delivered + events.dropped + events.in_flight && outcome.failure.empty()) {
    throw std::logic_error("the real-time engine's counts of events do not add up");
  }
  return outcome;
}

}  // namespace oscillon
