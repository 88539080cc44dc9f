#include "cli/commands.hpp"
#include "cli/launch.hpp"

namespace oscillon {

void add_resume(Command& root) {
  const auto arguments = std::make_shared<RunArguments>();
  Command command = root.subcommand("resume",
                                    "Go on from a checkpoint, on any ranks and threads. Of the model, only "
                                    "--cycles and --target may change",
                                    "oscillon resume checkpoints --cycles 20000");
  command.positional("CHECKPOINT_DIR", "The folder that was given to --checkpoint", arguments->request.input);
  // A job script can then pass the same options to both `solve` and `resume`.
  add_problem_options(command, arguments->request);
  add_run_options(command, *arguments);
  command.action([arguments] { return launch_run(resume, *arguments); }, CommandRanks::kAll);
}

}  // namespace oscillon
