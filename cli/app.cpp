#include "cli/app.hpp"

#include <csignal>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {

int run_app(int argc, const char* const* argv, const std::function<void()>& prepare) {
  // A write past the limit on file size then fails like one on a full disk, with a message.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    if (prepare) prepare();
    CommandLine line(
        "Emulates networks of oscillator nodes that solve constraint problems by exchanging events.",
        OSCILLON_VERSION, "oscillon solve formula.cnf");
    Command root = line.root();
    for (const auto add : {add_solve, add_run, add_resume, add_compile, add_placement, add_generate,
                           add_sweep, add_replay, add_fabric, add_trace, add_systems})
      add(root);
    return line.parse(argc, argv)();
  } catch (const UserError& error) {
    // A launcher ends the job at the first failure, which must not come before rank 0's message.
    if (!is_printing_rank()) return 0;
    print_message("error", error.what());
  } catch (const std::exception& fault) {
    print_fault(fault);
  }
  return 1;
}

}  // namespace oscillon
