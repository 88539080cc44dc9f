#include "experiment/judge/directory.hpp"

#include <array>
#include <utility>

namespace oscillon {
namespace {

std::vector<Bytes> exchange_words(Transport& transport, std::vector<std::vector<Word>> words) {
  std::vector<Bytes> messages;
  messages.reserve(words.size());
  for (std::vector<Word>& own : words) messages.push_back(to_bytes(std::exchange(own, {})));
  return transport.all_to_all(std::move(messages));
}

}  // namespace

Directory::Directory(Transport& transport, std::span<const IdIndex> own, NodeId count)
    : transport_(transport),
      threads_(static_cast<std::uint32_t>(own.size())),
      range_(count / transport.size() + 1),
      workers_(range_) {
  std::vector<std::vector<Word>> claims(transport.size());
  for (std::uint32_t thread = 0; thread < threads_; ++thread) {
    for (std::uint32_t index = 0; index < own[thread].size(); ++index) {
      const NodeId variable = own[thread].id_at(index);
      claims[variable / range_].push_back(variable % range_);
      claims[variable / range_].push_back(transport.rank() * threads_ + thread);
    }
  }
  for (const Bytes& message : exchange_words(transport, std::move(claims))) {
    for (const auto [place, worker] : from_bytes<std::array<Word, 2>>(message)) workers_[place] = worker;
  }
}

std::vector<std::uint32_t> Directory::workers_of(std::span<const NodeId> variables) {
  std::vector<std::vector<Word>> words(transport_.size());
  for (const NodeId variable : variables) words.at(variable / range_).push_back(variable % range_);
  std::vector<std::vector<Word>> answers;
  for (const Bytes& questions : exchange_words(transport_, std::move(words))) {
    for (Word& place : answers.emplace_back(from_bytes<Word>(questions))) place = workers_[place];
  }
  const std::vector<Bytes> answered = exchange_words(transport_, std::move(answers));
  std::vector<std::string_view> unread(answered.begin(), answered.end());
  std::vector<std::uint32_t> workers;
  workers.reserve(variables.size());
  for (const NodeId variable : variables) {
    workers.push_back(read_flat<Word>(unread[variable / range_]));
    unread[variable / range_].remove_prefix(sizeof(Word));
  }
  return workers;
}

std::vector<std::vector<Word>> Directory::send_notes(
    std::span<const NodeId> variables, const std::function<void(std::size_t, std::vector<Word>&)>& write) {
  const std::vector<std::uint32_t> workers = workers_of(variables);
  std::vector<std::vector<Word>> by_worker(std::size_t{transport_.size()} * threads_);
  for (std::size_t place = 0; place < workers.size(); ++place) write(place, by_worker[workers[place]]);

  struct Section {
    std::uint64_t thread;
    std::uint64_t bytes;
  };
  std::vector<Bytes> messages(transport_.size());
  for (std::size_t worker = 0; worker < by_worker.size(); ++worker) {
    const std::vector<Word> words = std::move(by_worker[worker]);
    if (words.empty()) continue;
    const Section section{worker % threads_, words.size() * sizeof(Word)};
    append_flat<Section>(messages[worker / threads_], {&section, 1});
    append_flat<Word>(messages[worker / threads_], words);
  }
  std::vector<std::vector<Word>> notes(threads_);
  for (std::string_view rest : transport_.all_to_all(std::move(messages))) {
    while (!rest.empty()) {
      const auto section = read_flat<Section>(rest);
      append_from_bytes(notes[section.thread], rest.substr(sizeof section, section.bytes));
      rest.remove_prefix(sizeof section + section.bytes);
    }
  }
  return notes;
}

}  // namespace oscillon
