#include "cli/ranks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "actors/transport/collectives.hpp"
#include "actors/transport/launcher.hpp"
#include "actors/transport/local_transport.hpp"
#include "actors/transport/mpi_transport.hpp"
#include "cli/output.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

std::span<const char* const> own_arguments;

/// These are needed even if the arguments cannot be parsed.
bool has_flag(std::string_view flag) {
  const auto options_end = std::ranges::find(own_arguments, std::string_view("--"));
  return std::any_of(own_arguments.begin(), options_end,
                     [&](std::string_view word) { return word.substr(0, word.find('=')) == flag; });
}

void warn_of_launch(const std::string& text) {
  if (!has_flag("--quiet")) print_message("warning", text);
}

}  // namespace

void note_arguments(std::span<const char* const> arguments) {
  own_arguments = arguments;
  if (has_flag("--no-mpi")) forget_launchers();
}

bool is_printing_rank() {
  const std::optional<Launcher> launcher = mpi_launcher();
  return !launcher || launcher->rank == 0;
}

std::unique_ptr<Transport> join_ranks() {
  if (const std::string warning = warning_of_tasks_apart(); !warning.empty()) warn_of_launch(warning);
  if (!needs_mpi()) return std::move(make_local_transports(1).front());
  const JoinDeadline deadline(seconds_to_join());
  return start_mpi();
}

void require_agreement(Transport& transport, const std::string& own_usage_error) {
  require_all_joined(transport);
  const Bytes own = fmt::format("{}", fmt::join(own_arguments, std::string_view("\0", 1)));
  const Bytes first = transport.broadcast(own);
  all_or_none(transport, [&] {
    if (own == first) {
      if (!own_usage_error.empty()) throw UserError(own_usage_error);
      return;
    }
    throw UserError(
        fmt::format("rank {} has other arguments than rank 0, namely `{}`; all need the same, or "
                    "--no-mpi for runs of their own",
                    transport.rank(), fmt::join(own_arguments, " ")));
  });
}

void warn_if_ranks_idle() {
  if (needs_mpi()) warn_of_launch("rank 0 alone does this command; with --no-mpi, each process does its own");
}

}  // namespace oscillon
