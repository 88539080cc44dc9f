#include "experiment/sweep/folder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "experiment/sweep/manifest.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace fs = std::filesystem;
namespace {

constexpr const char* kManifest = "study.json";
constexpr const char* kJournal = "runs.jsonl";
constexpr const char* kResults = "results.csv";

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

fs::path made(const fs::path& folder) {
  std::error_code ignored;
  if (!fs::is_directory(folder, ignored)) create_empty_folder(folder, "sweep");
  return folder;
}

void write_text(const fs::path& path, const std::string& text, std::ios::openmode mode) {
  std::ofstream out(path, mode | std::ios::binary);
  out << text;
  out.close();
  if (!out) throw_file_error(path, "write");
}

void write_whole(const fs::path& path, const std::string& text, PendingFile::Existing existing) {
  PendingFile file(path, existing);
  write_text(file.draft(), text, std::ios::out);
  file.commit();
}

std::ifstream opened(const fs::path& path) {
  std::ifstream in(path, std::ios::binary);
  if (!in) throw_file_error(path, "read");
  return in;
}

/// A kill may leave one behind.
void remove_drafts(const fs::path& folder, std::string_view name) {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
    if (is_draft(entry.path()) && entry.path().stem().stem() == name) fs::remove(entry.path(), ignored);
  }
}

}  // namespace

SweepFolder::SweepFolder(const fs::path& path, const SweepPlan& plan)
    : path_(made(path)), plan_(plan), lock_(path_), lines_(plan.runs()) {
  if (is_there(path_ / kManifest)) {
    take_up();
  } else {
    begin();
  }
  write_text(path_ / kJournal, "", std::ios::app);
  write_results();
}

void SweepFolder::record(std::size_t run, const ChildOutcome& outcome) {
  std::string line = format_run_line(plan_, run, outcome);
  write_text(path_ / kJournal, line + '\n', std::ios::app);
  sync_to_disk(path_ / kJournal);
  take_line(std::move(line));
}

void SweepFolder::write_results() const {
  write_whole(path_ / kResults, format_results_csv(plan_, lines_), PendingFile::Existing::kReplace);
}

void SweepFolder::begin() const {
  remove_drafts(path_, kManifest);
  create_empty_folder(path_, "sweep");
  write_whole(path_ / kManifest, format_manifest(plan_), PendingFile::Existing::kRefuse);
}

void SweepFolder::take_up() {
  std::ostringstream manifest;
  manifest << opened(path_ / kManifest).rdbuf();
  if (const std::string difference = manifest_difference(plan_, manifest.str()); !difference.empty()) {
    throw UserError(path_.string(), fmt::format("holds the results of a study with {}; they are not mixed or "
                                                "overwritten, so choose another folder",
                                                difference));
  }
  // A kill may have come before either was made.
  if (!is_there(path_ / kJournal) && !is_there(path_ / kResults)) return;

  std::ifstream in = opened(path_ / kJournal);
  std::uintmax_t whole_bytes = 0;
  for (std::string line; std::getline(in, line) && !in.eof();) {
    whole_bytes += line.size() + 1;
    take_line(line);
  }
  if (in.bad()) throw_file_error(path_ / kJournal, "read");
  // A last line with no end was cut short by a kill or a full disk.
  std::error_code error;
  fs::resize_file(path_ / kJournal, whole_bytes, error);
  if (error) throw_file_error(path_ / kJournal, "write");
  remove_drafts(path_, kResults);
}

void SweepFolder::take_line(std::string line) {
  ++journal_lines_;
  const std::optional<RunMark> mark = read_run_line(line);
  if (!mark || mark->run >= lines_.size()) {
    throw UserError((path_ / kJournal).string(), journal_lines_,
                    "this line is damaged; delete it, and its run is done again");
  }
  lines_[mark->run] = std::move(line);
  failed_.erase(mark->run);
  if (mark->failed) failed_.insert(mark->run);
}

}  // namespace oscillon
