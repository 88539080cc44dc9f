#pragma once

#include <map>
#include <string>

namespace oscillon {

/// While it lives, this thread's readers take these texts in place of the files of those names. So what a
/// program holds in memory passes the same checks as a file.
class HeldTexts {
 public:
  explicit HeldTexts(std::map<std::string, std::string> by_name);
  HeldTexts(const HeldTexts&) = delete;
  HeldTexts& operator=(const HeldTexts&) = delete;
  ~HeldTexts();

  /// Null if there is none.
  static const std::string* find(const std::string& name);

 private:
  std::map<std::string, std::string> by_name_;
  const HeldTexts* outer_;
};

}  // namespace oscillon
