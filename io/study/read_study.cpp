#include "io/study/read_study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "io/text/toml_file.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// A value, with the names of the tables around it in its key.
struct Entry {
  std::string key;
  const toml::node* value;
  bool is_varied;
};

/// The option that a key names. For `param.skip`, that is `param` with the member `skip`.
struct Target {
  StudyOption option;
  std::string member;
};

std::string normal_name(std::string_view key) {
  std::string name = lower_case(key);
  std::ranges::replace(name, '_', '-');
  return name;
}

bool takes_members(const StudyOption& option) {
  return option.form.ends_with("=VALUE");
}

void collect(const toml::table& table, const std::string& prefix, bool is_varied,
             std::vector<Entry>& entries) {
  for (const auto& [name, value] : table) {
    const std::string key = prefix + std::string(name.str());
    if (!is_varied && normal_name(key) == "vary") {
      collect(as_table(value, "'vary', written [vary],"), "", true, entries);
    } else if (value.is_table() && !value.as_table()->empty()) {
      collect(*value.as_table(), key + '.', is_varied, entries);
    } else {
      entries.push_back({key, &value, is_varied});
    }
  }
}

/// A list's items, or the value alone.
std::vector<const toml::node*> items_of(const toml::node& value) {
  if (!value.is_array()) return {&value};
  std::vector<const toml::node*> items;
  for (const toml::node& item : *value.as_array()) items.push_back(&item);
  return items;
}

std::vector<const toml::node*> choices_of(const Entry& entry) {
  std::vector<const toml::node*> items = items_of(*entry.value);
  if (items.empty()) refuse(*entry.value, in_quotes(entry.key) + " needs at least one value");
  return items;
}

Target target_of(const Entry& entry, const std::vector<StudyOption>& options) {
  const std::size_t dot = entry.key.find('.');
  const bool is_dotted = dot != std::string::npos;
  std::string name = normal_name(entry.key.substr(0, dot));
  std::string member = is_dotted ? entry.key.substr(dot + 1) : "";
  if (is_dotted && (name == "link" || name == "levels")) member = entry.key;
  if (is_dotted && is_keyword(name, {"fabric", "link", "levels"})) name = "fabric-param";
  const auto option = std::ranges::find(options, name, &StudyOption::name);
  if (option != options.end() && (!is_dotted || (takes_members(*option) && !member.empty())))
    return {*option, member};

  std::string keys = entry.is_varied ? "" : "inputs, seeds, vary, ";
  for (const StudyOption& known : options) keys += known.name + (takes_members(known) ? ".NAME, " : ", ");
  keys.resize(keys.size() - 2);
  refuse(*entry.value, fmt::format("unknown key {} in {}; its keys are {}", in_quotes(entry.key),
                                   entry.is_varied ? "[vary]" : "a study", keys));
}

std::string text_of(const toml::node& value, const std::string& key) {
  if (const auto* integer = value.as_integer()) return std::to_string(integer->get());
  if (const auto* flag = value.as_boolean()) return flag->get() ? "true" : "false";
  if (value.is_floating_point()) return fmt::format("{}", as_number(value, in_quotes(key)));
  if (!value.is_string()) refuse(value, in_quotes(key) + " takes a number or text in quotes");
  const std::string& text = value.as_string()->get();
  if (text.empty()) refuse(value, in_quotes(key) + " needs a value");
  if (text.find('\0') != std::string::npos) refuse(value, in_quotes(key) + " holds a zero byte");
  return text;
}

/// Any other value is a number or a keyword, which a form may list before its FILE.
bool may_name_a_file(const StudyOption& option, const std::string& text) {
  return option.form.ends_with("FILE") &&
         ('|' + option.form).find('|' + lower_case(text) + '|') == std::string::npos;
}

Setting setting_of(const Entry& entry, const Target& target, const toml::node& value) {
  if (value.is_array() && !(target.option.repeatable && target.member.empty())) {
    refuse(value,
           in_quotes(entry.key) + (entry.is_varied ? " takes a list of single values"
                                                   : " takes one value here; put a list under [vary]"));
  }
  Setting setting{
      target.option, {}, entry.key, {}, value.is_string() || value.is_array(), value.source().begin.line};
  if (target.option.form.empty()) {
    if (!value.is_boolean()) refuse(value, in_quotes(entry.key) + " must be true or false");
    setting.shown = text_of(value, entry.key);
    if (value.value_or(false)) setting.arguments.emplace_back();
    return setting;
  }
  for (const toml::node* item : items_of(value)) {
    std::string text = text_of(*item, entry.key);
    if (!may_name_a_file(target.option, text)) text = lower_case(text);
    setting.shown += (setting.shown.empty() ? "" : " ") + text;
    setting.arguments.push_back(target.member.empty() ? text : lower_case(target.member) + '=' + text);
  }
  if (setting.arguments.empty()) setting.shown = "none";
  return setting;
}

std::vector<std::uint64_t> seeds_of(const Entry& entry) {
  std::vector<std::uint64_t> seeds;
  if (normal_name(entry.key) == "seeds" && !entry.value->is_array()) {
    seeds.resize(as_integer(*entry.value, "seeds, unless it is a list,", 1, kMaxStudyRuns));
    std::iota(seeds.begin(), seeds.end(), 1);
    return seeds;
  }
  std::set<std::int64_t> seen;
  for (const toml::node* item : choices_of(entry)) {
    const std::int64_t seed = item->is_number() ? item->value_or(std::int64_t{-1}) : -1;
    if (seed < 0) refuse(*item, "a seed must be a whole number from 0");
    if (!seen.insert(seed).second) refuse(*item, fmt::format("the seed {} is listed twice", seed));
    seeds.push_back(static_cast<std::uint64_t>(seed));
  }
  return seeds;
}

class StudyReader {
 public:
  StudyReader(Study& study, const std::vector<StudyOption>& options) : study_(study), options_(options) {}

  void take(const Entry& entry) {
    if (is_keyword(entry.key, {"seed", "seeds"})) {
      claim("seeds", entry);
      study_.seeds = seeds_of(entry);
    } else if (is_keyword(entry.key, {"input", "inputs"})) {
      claim("inputs", entry);
      for (const toml::node* item : choices_of(entry)) {
        as_text(*item, "an input");
        study_.inputs.push_back({text_of(*item, entry.key), item->source().begin.line});
      }
    } else {
      take_option(entry, target_of(entry, options_));
    }
  }

 private:
  /// Refuses what another entry has set already, however either spells it.
  void claim(const std::string& subject, const Entry& entry) {
    const Entry* owner = owners_.emplace(subject, &entry).first->second;
    if (owner == &entry) return;
    refuse(*entry.value, fmt::format("{} sets what line {} has set already", in_quotes(entry.key),
                                     owner->value->source().begin.line));
  }

  void take_option(const Entry& entry, const Target& target) {
    const StudyOption& option = target.option;
    if (!option.repeatable) claim(option.name, entry);
    std::vector<Setting> settings;
    std::set<std::string> seen;
    for (const toml::node* value : entry.is_varied ? choices_of(entry) : std::vector{entry.value}) {
      const Setting& setting = settings.emplace_back(setting_of(entry, target, *value));
      if (!seen.insert(setting.shown).second)
        refuse(*value, fmt::format("{} lists {} twice", in_quotes(entry.key), in_quotes(setting.shown)));
      if (study_.combinations * settings.size() > kMaxStudyCombinations) {
        refuse(*entry.value, fmt::format("a study has at most {} combinations of options; split this one",
                                         kMaxStudyCombinations));
      }
      if (!takes_members(option)) continue;
      for (const std::string& argument : setting.arguments)
        claim(option.name + '.' + argument.substr(0, argument.find('=')), entry);
    }
    study_.combinations *= settings.size();
    if (entry.is_varied) {
      study_.varied.push_back(std::move(settings));
    } else {
      study_.fixed.push_back(std::move(settings.front()));
    }
  }

  Study& study_;
  const std::vector<StudyOption>& options_;
  std::map<std::string, const Entry*> owners_;
};

}  // namespace

Study read_study(const std::string& path, const std::vector<StudyOption>& options) {
  Scanner in(path);
  const toml::table table = parse_toml(in);
  std::vector<Entry> entries;
  collect(table, "", false, entries);
  std::ranges::sort(entries, [](const Entry& left, const Entry& right) {
    return left.value->source().begin < right.value->source().begin;
  });

  Study study;
  study.file = in.name();
  study.seeds = {1};
  StudyReader reader(study, options);
  for (const Entry& entry : entries) reader.take(entry);
  if (study.inputs.empty())
    throw UserError(study.file, R"(a study needs inputs, as in inputs = ["formulas/*.cnf"])");
  return study;
}

}  // namespace oscillon
