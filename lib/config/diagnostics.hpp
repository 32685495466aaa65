#pragma once

#include <fmt/core.h>

#include <memory>
#include <string>
#include <vector>

#include "base/strings.hpp"

namespace signgate::config {

struct Position {
  std::shared_ptr<const std::string> file;
  int line = 1;
  int column = 1;
};

/// Everything that is wrong with a plant file, so that it can be listed in one go.
class Diagnostics {
 public:
  template <class... Args>
  void error(const Position& at, fmt::format_string<Args...> format, Args&&... args) {
    add(errors_, at, fmt::format(format, std::forward<Args>(args)...));
  }

  template <class... Args>
  void warn(const Position& at, fmt::format_string<Args...> format, Args&&... args) {
    add(warnings_, at, "warning: " + fmt::format(format, std::forward<Args>(args)...));
  }

  bool ok() const { return errors_.empty(); }

  /// Lines of the form FILE:LINE:COLUMN: text, in the order of the file.
  Words errors() const { return lines_of(errors_); }
  Words warnings() const { return lines_of(warnings_); }

 private:
  struct Finding {
    std::string file;
    int line;
    int column;
    std::string text;

    bool operator==(const Finding&) const = default;
  };

  static void add(std::vector<Finding>& findings, const Position& at, std::string text);
  static Words lines_of(std::vector<Finding> findings);

  std::vector<Finding> errors_;
  std::vector<Finding> warnings_;
};

}  // namespace signgate::config
