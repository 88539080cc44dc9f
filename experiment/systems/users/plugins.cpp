#include "experiment/systems/users/plugins.hpp"

#include <dlfcn.h>

#include <filesystem>
#include <map>
#include <mutex>

#include "api/plugin_entry.hpp"
#include "experiment/systems/users/user_system.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using Solvers = std::vector<std::shared_ptr<const Solver>>;

void* open_library(const std::string& path) {
  // The loader goes by the name alone, and would give the old code of a file that has changed.
  static std::map<std::filesystem::path, std::filesystem::file_time_type> written_when_loaded;
  std::error_code ignored;
  const std::filesystem::path file = std::filesystem::absolute(path, ignored);
  const auto written = std::filesystem::last_write_time(file, ignored);
  if (void* library = ::dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL)) {
    if (written_when_loaded.try_emplace(file, written).first->second == written) return library;
    throw UserError("it has changed since this process loaded it; give the new one another name");
  }
  const std::string cause = ::dlerror();
  throw UserError("cannot load it (" + cause.substr(cause.rfind(": ") + 2) +
                  "); a plug-in is a compiled rule, as Python's load_rules makes one");
}

template <class Function>
Function* exported(void* library, const char* name) {
  void* address = ::dlsym(library, name);
  if (address == nullptr) throw UserError("this library is no plug-in of oscillon's");
  return reinterpret_cast<Function*>(address);
}

Solvers solvers_of(void* library) {
  if (std::string_view(kKernelStamp) !=
      exported<decltype(oscillon_plugin_stamp)>(library, "oscillon_plugin_stamp")())
    throw UserError("this plug-in was compiled for another version of oscillon; compile it again");
  std::vector<detail::AnySystem> systems;
  try {
    exported<decltype(oscillon_plugin_systems)>(library, "oscillon_plugin_systems")(&systems);
  } catch (const std::exception& fault) {
    throw UserError("its main failed", fault.what());
  } catch (...) {
    throw UserError("its main threw what is no std::exception");
  }
  if (systems.empty()) throw UserError("its main gave no system to run_command_line");
  Solvers solvers;
  for (detail::AnySystem& system : systems) {
    std::shared_ptr<const Solver> solver = make_user_system(std::move(system));
    if (std::ranges::count(solvers, solver->name(), &Solver::name) != 0)
      throw UserError("system " + solver->name(), "this name is taken");
    solvers.push_back(std::move(solver));
  }
  return solvers;
}

}  // namespace

void load_plugin(const std::string& path, Namesake namesake) {
  static std::mutex loading;
  static std::map<void*, Solvers> loaded;
  const std::scoped_lock lock(loading);
  void* library = open_library(path);
  const bool is_known = loaded.contains(library);
  Solvers solvers = is_known ? loaded.at(library) : solvers_of(library);
  for (const auto& solver : solvers) add_solver(solver, is_known ? Namesake::kReplace : namesake);
  loaded[library] = std::move(solvers);
}

}  // namespace oscillon
