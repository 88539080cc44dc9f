#include "experiment/sweep/folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "experiment/sweep/manifest.hpp"
#include "experiment/sweep/summary.hpp"
#include "io/files.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace fs = std::filesystem;
namespace {

constexpr const char* kManifest = "study.json";
constexpr const char* kResults = "results.csv";
constexpr const char* kSummary = "summary.txt";

std::string journal_name(SweepPart part) {
  return part.is_whole() ? "runs.jsonl" : fmt::format("runs.{}.jsonl", part.name());
}

bool is_journal(const fs::path& path) {
  const fs::path stem = path.stem();
  return path.extension() == ".jsonl" &&
         (stem == "runs" || (stem.stem() == "runs" && stem.string().find("-of-") != std::string::npos));
}

bool is_draft_of_manifest(const fs::path& path) {
  return is_draft(path) && path.stem().stem() == kManifest;
}

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

void write_text(const fs::path& path, const std::string& text, std::ios::openmode mode) {
  std::ofstream out(path, mode | std::ios::binary);
  out << text;
  out.close();
  if (!out) throw_file_error(path, "write");
}

void write_whole(PendingFile&& file, const std::string& text) {
  write_text(file.draft(), text, std::ios::out);
  file.commit();
}

std::ifstream opened(const fs::path& path) {
  std::ifstream in(path, std::ios::binary);
  if (!in) throw_file_error(path, "read");
  return in;
}

void begin_study(const fs::path& folder, const SweepPlan& plan) {
  try {
    create_empty_folder(folder, "sweep", is_draft_of_manifest);
    write_whole(PendingFile(folder / kManifest, PendingFile::Existing::kRefuse), format_manifest(plan));
  } catch (const UserError&) {
    // Another part may have been quicker.
    if (!is_there(folder / kManifest)) throw;
  }
  std::error_code ignored;
  for (const fs::path& path : paths_in(folder)) {
    if (is_draft_of_manifest(path)) fs::remove(path, ignored);
  }
}

const fs::path& holding_study(const fs::path& folder, const SweepPlan& plan) {
  if (!is_there(folder / kManifest)) begin_study(folder, plan);
  std::ostringstream manifest;
  manifest << opened(folder / kManifest).rdbuf();
  if (const std::string difference = manifest_difference(plan, manifest.str()); !difference.empty()) {
    throw UserError(folder.string(),
                    fmt::format("holds the results of a study with {}; they are not mixed or "
                                "overwritten, so choose another folder",
                                difference));
  }
  // The table is made from the journals, and would be emptied. It is written after them, so it is sought
  // first.
  if (is_there(folder / kResults) && std::ranges::none_of(paths_in(folder), is_journal))
    opened(folder / journal_name({}));
  return folder;
}

}  // namespace

SweepFolder::SweepFolder(const fs::path& path, const SweepPlan& plan, SweepPart part)
    : path_(holding_study(path, plan)),
      plan_(plan),
      part_(part),
      journal_(path_ / journal_name(part)),
      lock_(journal_, path_,
            part.is_whole() ? "another run is writing in this folder"
                            : fmt::format("another run is doing part {}/{} here", part.number, part.count)),
      lines_(plan.runs()) {
  read_new_lines_of(journal_);
  read_new_lines();
  // A last line with no end was cut short by a kill or a full disk.
  std::error_code error;
  fs::resize_file(journal_, bookmarks_[journal_].bytes, error);
  if (error) throw_file_error(journal_, "write");
}

void SweepFolder::record(std::size_t run, const ChildOutcome& outcome) {
  write_text(journal_, format_run_line(plan_, run, outcome) + '\n', std::ios::app);
  sync_to_disk(journal_);
  read_new_lines_of(journal_);
}

void SweepFolder::write_results() {
  // If another part ends meanwhile, its newer table may be replaced by this one, which is then written again.
  // So the last part to end leaves all runs there.
  read_new_lines();
  std::size_t rounds = 0;
  constexpr std::size_t kRoundsWhileOthersWork = 2;
  const auto is_complete = [&] { return std::ranges::none_of(lines_, &std::string::empty); };
  do {
    replace(kResults, format_results_csv(plan_, lines_));
    const bool has_parts = !part_.is_whole() || bookmarks_.size() > 1;
    if (has_parts && is_complete()) replace(kSummary, format_summary(plan_, lines_));
  } while (read_new_lines() && (++rounds < kRoundsWhileOthersWork || is_complete()));
}

bool SweepFolder::read_new_lines() {
  bool any = false;
  for (const fs::path& path : paths_in(path_)) any |= is_journal(path) && read_new_lines_of(path);
  return any;
}

bool SweepFolder::read_new_lines_of(const fs::path& journal) {
  Bookmark& bookmark = bookmarks_[journal];
  const std::uint64_t lines_before = bookmark.lines;
  std::ifstream in = opened(journal);
  in.seekg(static_cast<std::streamoff>(bookmark.bytes));
  for (std::string line; std::getline(in, line) && !in.eof();) {
    const std::optional<RunMark> mark = read_run_line(line);
    if (!mark || mark->run >= lines_.size()) {
      throw UserError(journal.string(), bookmark.lines + 1,
                      "this line is damaged; delete it, and its run is done again");
    }
    bookmark = {bookmark.bytes + line.size() + 1, bookmark.lines + 1};
    // Journals have no order among themselves, and only failed runs are done again.
    if (mark->failed && !lines_[mark->run].empty() && !failed_.contains(mark->run)) continue;
    lines_[mark->run] = std::move(line);
    failed_.erase(mark->run);
    if (mark->failed) failed_.insert(mark->run);
  }
  if (in.bad()) throw_file_error(journal, "read");
  return bookmark.lines > lines_before;
}

void SweepFolder::replace(const char* name, const std::string& text) const {
  write_whole(PendingFile(path_ / name, PendingFile::Existing::kReplace, part_.name()), text);
}

}  // namespace oscillon
