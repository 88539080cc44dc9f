#include "experiment/judge/shared_jury.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "actors/transport/collectives.hpp"
#include "experiment/host/gather_nodes.hpp"
#include "experiment/judge/cost_curve.hpp"

namespace oscillon {

SharedJury::SharedJury(Transport& transport, Crew& crew, Brief brief, Flips flips)
    : transport_(transport),
      crew_(crew),
      variables_(brief.variables),
      seating_(seat_workers(transport, crew, std::move(brief))) {
  seats_.front().ledger.now().flips = flips;
  if (transport.size() * seats_.size() > 1 && !seating_.plainly_unsatisfiable.empty()) open_post();
}

void SharedJury::open_post() {
  std::vector<bool> follows(transport_.size());
  std::vector<std::span<Mailbag>> outboxes;
  for (const Seat& seat : seats_) {
    for (const Follower follower : seat.followers.items) follows[follower.worker / seats_.size()] = true;
    outboxes.emplace_back(outboxes_.emplace_back(transport_.size() * seats_.size()));
  }
  std::vector<Partner> partners;
  for (Rank rank = 0; rank < transport_.size(); ++rank) {
    if (follows[rank] && rank != transport_.rank()) partners.push_back({rank});
  }
  post_.emplace(transport_, outboxes, partners);
  mergers_.resize(seats_.size());

  crew_.run([&](unsigned thread) {
    const std::vector<Value>& values = seats_[thread].ledger.now().values;
    for (std::uint32_t index = 0; index < values.size(); ++index)
      tell_followers(thread, std::array{Change{0, index, values[index]}});
  });
  deliver_mail();
  crew_.run([&](unsigned thread) {
    for (const std::string_view mail : post_->inbox(thread))
      seats_[thread].juror.learn(items_in<Change>(mail));
  });
  post_->free_memory();
}

void SharedJury::tell_followers(unsigned thread, std::span<const Change> changes) {
  constexpr std::size_t kFetchedAhead = 8;
  const Jagged<Follower>& followers = seats_[thread].followers;
  for (std::size_t place = 0; place < changes.size(); ++place) {
    if (place + 2 * kFetchedAhead < changes.size()) {
      __builtin_prefetch(&followers.starts[changes[place + 2 * kFetchedAhead].variable]);
      __builtin_prefetch(followers[changes[place + kFetchedAhead].variable].data());
    }
    const Change change = changes[place];
    for (const auto [worker, variable] : followers[change.variable])
      outboxes_[thread][worker].put(Change{change.time, variable, change.value});
  }
}

void SharedJury::deliver_mail() {
  post_.value().sort_own_mail();
  post_->flush();
}

void SharedJury::enter(const Batch& batch) {
  crew_.run([&](unsigned thread) { seats_[thread].ledger.enter(batch.changes[thread]); });
}

Lows SharedJury::replay(const Batch& batch, const Quest& quest) {
  if (!post_) {
    Seat& seat = seats_.front();
    seat.juror.replay(seat.ledger.enter(batch.changes.front()));
    return find_lows(quest, seat.juror.rises());
  }
  crew_.run(
      [&](unsigned thread) { tell_followers(thread, seats_[thread].ledger.enter(batch.changes[thread])); });
  deliver_mail();
  crew_.run([&](unsigned thread) {
    std::vector<std::span<const Change>> runs;
    for (const std::string_view mail : post_->inbox(thread)) {
      for (std::span<const Change> rest = items_in<Change>(mail); !rest.empty();
           rest = rest.subspan(runs.back().size()))
        runs.emplace_back(rest.begin(), std::ranges::is_sorted_until(rest, {}, &Change::time));
    }
    seats_[thread].juror.replay(mergers_[thread].merge(std::move(runs)));
  });
  return find_lows(quest, rises(),
                   [&](std::span<std::int64_t> numbers) { transport_.reduce(numbers, Reduction::kSum); });
}

std::vector<std::span<const Rise>> SharedJury::rises() const {
  std::vector<std::span<const Rise>> all;
  all.reserve(seats_.size());
  for (const Seat& seat : seats_) all.push_back(seat.juror.rises());
  return all;
}

std::vector<Record> SharedJury::gather(const Batch& batch) {
  std::vector<Record> changes = gather_flat(transport_, batch.in_model_order(variables_));
  if (transport_.size() > 1) sort_records(changes);
  return changes;
}

std::optional<Time> SharedJury::first_signal(const Batch& batch) {
  Time first = kNever;
  for (const std::vector<Record>& records : batch.changes) {
    for (const Record& record : records) {
      if (record.node >= variables_) first = std::min(first, record.step.time);
    }
  }
  first = reduced(transport_, first, Reduction::kLeast);
  return first == kNever ? std::nullopt : std::optional(first);
}

std::vector<CostAt> SharedJury::curve(const Quest& quest, std::int64_t shown) {
  return share_cost_curve(transport_, rises(), quest, shown);
}

std::int64_t SharedJury::put_in_force(std::size_t additions) {
  std::vector<std::int64_t> costs(seats_.size());
  all_or_none(transport_, [&] {
    crew_.run([&](unsigned thread) { costs[thread] = seats_[thread].juror.put_in_force(additions); });
  });
  return reduced(transport_, std::reduce(costs.begin(), costs.end()), Reduction::kSum);
}

void SharedJury::settle(Time time) {
  settled_.resize(seats_.size());
  crew_.run([&](unsigned thread) { settled_[thread] = seats_[thread].ledger.at(time); });
}

void SharedJury::mark_best(Time time) {
  for (Seat& seat : seats_) seat.ledger.mark(time);
}

std::vector<Value> SharedJury::best_values() {
  std::vector<std::vector<Value>> own;
  own.reserve(seats_.size());
  for (const Seat& seat : seats_) own.push_back(seat.ledger.marked_values());
  return gather_values(std::move(own));
}

const Outcome& SharedJury::outcome_of(std::size_t thread) const {
  return settled_.empty() ? seats_[thread].ledger.now() : settled_[thread];
}

Outcome SharedJury::outcome(bool with_best_values) {
  std::vector<std::vector<Value>> values;
  std::vector<Flips> flips;
  for (std::size_t thread = 0; thread < seats_.size(); ++thread) {
    const Outcome& own = outcome_of(thread);
    values.push_back(own.values);
    flips.push_back(own.flips);
  }
  return {gather_values(std::move(values)), sum(flips),
          with_best_values ? best_values() : std::vector<Value>()};
}

Flips SharedJury::flips() {
  std::vector<Flips> own;
  own.reserve(seats_.size());
  for (std::size_t thread = 0; thread < seats_.size(); ++thread) own.push_back(outcome_of(thread).flips);
  return sum(own);
}

Flips SharedJury::sum(std::span<const Flips> own) {
  Flips all;
  for (const Flips& flips : own)
    all = {all.count + flips.count, all.since_restart + flips.since_restart, all.digest + flips.digest};
  return sum_flat(transport_, all);
}

std::vector<Value> SharedJury::gather_values(std::vector<std::vector<Value>> by_thread) {
  if (transport_.size() * seats_.size() == 1) return std::move(by_thread.front());
  std::vector<OfNode<Value>> own;
  for (std::size_t thread = 0; thread < seats_.size(); ++thread) {
    const std::vector<Value> values = std::move(by_thread[thread]);
    for (std::uint32_t index = 0; index < values.size(); ++index)
      own.push_back({seats_[thread].ledger.variables().id_at(index), values[index]});
  }
  std::vector<Value> all;
  all.reserve(transport_.is_root() ? variables_ : 0);
  gather_nodes<Value>(transport_, std::move(own), variables_,
                      [&](std::span<const Value> next) { all.insert(all.end(), next.begin(), next.end()); });
  return all;
}

void SharedJury::note_restart() {
  for (Seat& seat : seats_) seat.ledger.now().flips.since_restart = 0;
}

std::uint64_t SharedJury::flips_since_restart() const {
  std::uint64_t flips = 0;
  for (const Seat& seat : seats_) flips += seat.ledger.now().flips.since_restart;
  return flips;
}

Holding SharedJury::holding() const {
  Holding all;
  for (std::size_t thread = 0; thread < seats_.size(); ++thread) {
    const Ledger& ledger = seats_[thread].ledger;
    all.append({{}, outcome_of(thread).values, ledger.marked_values()});
    for (std::uint32_t index = 0; index < ledger.variables().size(); ++index)
      all.variables.push_back(ledger.variables().id_at(index));
  }
  return all;
}

std::vector<Value> SharedJury::values_of(std::span<const NodeId> variables) const {
  std::vector<Value> values;
  values.reserve(variables.size());
  for (const Seat& seat : seats_) {
    const IdIndex& own = seat.ledger.variables();
    for (const NodeId variable : variables.subspan(values.size(), own.size()))
      values.push_back(seat.ledger.now().values.at(own.index_of(variable)));
  }
  return values;
}

}  // namespace oscillon
