#include "actors/transport/collectives.hpp"

#include <new>
#include <utility>

#include "model/reporting/error.hpp"

namespace oscillon {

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
  std::string own_error = error_of(work);
  if (!on_any_rank(transport, !own_error.empty())) return;
  Bytes first_error;
  for (Bytes& error : transport.gather(std::move(own_error))) {
    if (first_error.empty()) first_error = std::move(error);
  }
  throw UserError(transport.broadcast(std::move(first_error)));
}

void on_root(Transport& transport, const std::function<void()>& work) {
  const Bytes error = transport.broadcast(transport.is_root() ? error_of(work) : "");
  if (!error.empty()) throw UserError(error);
}

}  // namespace oscillon
