#pragma once

#include <string>
#include <vector>

// The command line's options as plain data, and the function behind each subcommand.
namespace signgate::cli {

enum class Exit { done = 0, failed = 1, bad_usage = 2 };

struct RunOptions {
  std::string config;
  std::string log_level = "info";
};
Exit run(const RunOptions& options);

struct CheckOptions {
  std::string config;
};
Exit check(const CheckOptions& options);

struct SimOptions {
  std::string config;
  bool json = false;
  bool frames = false;
  double seconds = 0;
  std::string footer;
};
Exit sim(const SimOptions& options);

}  // namespace signgate::cli
