#include "actors/transport/collectives.hpp"

#include <bit>
#include <new>
#include <utility>

#include "model/reporting/error.hpp"

namespace oscillon {

Bytes broadcast(Transport& transport, Bytes message) {
  // A binomial tree: each rank hears from the one that lacks its highest bit.
  const Rank rank = transport.rank();
  if (rank != 0) message = transport.receive(rank - std::bit_floor(rank));
  for (Rank bit = std::bit_ceil(rank + 1); rank + bit < transport.size(); bit *= 2) {
    transport.send(rank + bit, message);
  }
  return message;
}

std::vector<Bytes> gather(Transport& transport, Bytes message) {
  std::vector<Bytes> messages;
  if (!transport.is_root()) {
    transport.send(0, std::move(message));
    return messages;
  }
  messages.push_back(std::move(message));
  for (Rank rank = 1; rank < transport.size(); ++rank) messages.push_back(transport.receive(rank));
  return messages;
}

std::vector<Bytes> all_to_all(Transport& transport, std::vector<Bytes> messages) {
  for (Rank rank = 0; rank < transport.size(); ++rank) {
    if (rank != transport.rank()) transport.send(rank, std::move(messages[rank]));
  }
  for (Rank rank = 0; rank < transport.size(); ++rank) {
    if (rank != transport.rank()) messages[rank] = transport.receive(rank);
  }
  return messages;
}

std::string error_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const UserError& error) {
    return error.what();
  } catch (const std::bad_alloc&) {
    return "out of memory";
  }
  return {};
}

void all_or_none(Transport& transport, const std::function<void()>& work) {
  Bytes first_error;
  for (Bytes& error : gather(transport, error_of(work))) {
    if (first_error.empty()) first_error = std::move(error);
  }
  first_error = broadcast(transport, std::move(first_error));
  if (!first_error.empty()) throw UserError(first_error);
}

void on_root(Transport& transport, const std::function<void()>& work) {
  const Bytes error = broadcast(transport, transport.is_root() ? error_of(work) : "");
  if (!error.empty()) throw UserError(error);
}

}  // namespace oscillon
