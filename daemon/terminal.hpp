#pragma once

#include <optional>
#include <string_view>

#include "config/plant.hpp"
#include "device/family.hpp"
#include "subcommands.hpp"

// What the subcommands share in talking to a person.
namespace signgate::cli {

/// A line on standard output, at once. False if nobody reads it any more.
bool say(std::string_view line);

/// A line on standard error. Returns `exit`, for convenience.
Exit complain(std::string_view line, Exit exit = Exit::failed);

enum class Purpose {
  inspect,
  check,    // prints the warnings too
  connect,  // to a gateway: needs the secrets, and makes do with the last good file
};

/// Prints the errors, or else the warnings. False if there are errors.
bool explain(const config::Diagnostics& diagnostics);

/// Prints the errors. Nothing if there are any.
std::optional<config::Plant> load_or_explain(const std::string& file, Purpose purpose);

struct Screen {
  bool is_terminal = false;
  bool color = false;
  int columns = 250;
  int rows = 1000;
};
Screen screen();

}  // namespace signgate::cli
