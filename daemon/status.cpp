#include "runtime/status_socket.hpp"
#include "terminal.hpp"

namespace signgate::cli {

Exit status(const CheckOptions& options) {
  const auto line = runtime::ask_status(options.config);
  if (!line) return complain(line.error().message);
  say(*line);
  return Exit::done;
}

}  // namespace signgate::cli
