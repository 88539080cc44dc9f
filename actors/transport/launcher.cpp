#include "actors/transport/launcher.hpp"

#include <array>
#include <cstdlib>

namespace oscillon {
namespace {

struct LauncherVariables {
  const char* rank;
  const char* size;
};

constexpr LauncherVariables kOpenMpi{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"};
constexpr LauncherVariables kPmi{"PMI_RANK", "PMI_SIZE"};
constexpr LauncherVariables kPmix{"PMIX_RANK", "SLURM_STEP_NUM_TASKS"};
constexpr LauncherVariables kSlurm{"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"};

std::optional<Rank> number_named(const char* name) {
  const char* text = std::getenv(name);
  if (text == nullptr) return std::nullopt;
  return static_cast<Rank>(std::strtoul(text, nullptr, 10));
}

std::optional<Launcher> told_by(LauncherVariables variables) {
  const std::optional<Rank> rank = number_named(variables.rank);
  if (!rank) return std::nullopt;
  return Launcher{*rank, number_named(variables.size)};
}

}  // namespace

std::optional<Launcher> mpi_launcher() {
  // In this order, since an mpirun within a Slurm job passes on the variables of srun too.
  if (const auto launcher = told_by(kOpenMpi)) return launcher;
  if (const auto launcher = told_by(kPmi)) return launcher;
  std::optional<Launcher> launcher = told_by(kPmix);
  const char* job = std::getenv("PMIX_NAMESPACE");
  if (launcher && (job == nullptr || !std::string_view(job).starts_with("slurm."))) launcher->size.reset();
  return launcher;
}

std::optional<Launcher> slurm_step() {
  // A batch script has a task number, but is no step.
  const std::optional<Launcher> step = told_by(kSlurm);
  return step && step->size ? step : std::nullopt;
}

void forget_launchers() {
  for (const LauncherVariables variables : std::array{kOpenMpi, kPmi, kPmix, kSlurm})
    ::unsetenv(variables.rank);
}

}  // namespace oscillon
