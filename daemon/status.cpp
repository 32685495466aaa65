#include "runtime/status_socket.hpp"
#include "terminal.hpp"

namespace signgate::cli {

Exit status(const StatusOptions& options) {
  using enum runtime::StatusKind;
  const auto line = runtime::ask_status(options.config, options.strict ? strict : plain);
  if (!line) return complain(line.error().message);
  if (line->empty()) return complain("the gateway does not answer");
  say(line->substr(options.strict ? 1 : 0));
  return options.strict && !line->starts_with('1') ? Exit::failed : Exit::done;
}

}  // namespace signgate::cli
