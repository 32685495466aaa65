#pragma once

#include "access/sessions.hpp"
#include "gateway/plant.hpp"
#include "link/work_queue.hpp"

namespace signgate::access {

/// Keeps the sessions across restarts, so that a monitor beside the line needs nobody to sign it in
/// again.
class SessionsFile {
 public:
  /// Blocks, to restore the sessions.
  SessionsFile(boost::asio::io_context& loop, gateway::Plant& plant, std::filesystem::path file,
               Sessions& sessions);

  /// `then` is called once they are written as they are now, or that has failed.
  void write(std::function<void()> then);

 private:
  void write_now();

  gateway::Plant& plant_;
  std::filesystem::path file_;
  Sessions& sessions_;
  std::vector<std::function<void()>> waiting_;  // for the next write
  link::WorkQueue writing_;
};

}  // namespace signgate::access
