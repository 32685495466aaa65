#pragma once

#include "console/call.hpp"
#include "runtime/last_good.hpp"

namespace signgate::runtime {

struct Start {
  std::filesystem::path file;
  LoadedPlant loaded;
  Words refused_for;  // the errors of the file on the disk, if `loaded` is the last good one
  bool uses_last_good = false;
};

/// Runs the gateway until SIGTERM or SIGINT. On SIGHUP it reads the file again.
Result<> serve(Start start, console::Assets assets, Log& log);

}  // namespace signgate::runtime
