#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "base/error.hpp"

namespace boost::asio {
class io_context;
}

namespace signgate::runtime {

enum class StatusKind { plain, strict };

/// Gives one answer to whoever connects to a local socket that is named after the plant file. It
/// comes from the event loop, so it shows that the loop is turning.
class StatusSocket {
 public:
  using Answer = std::function<void(const std::string&)>;
  /// Is asked once for all who are waiting, and may answer later.
  using Ask = std::function<void(const Answer&)>;

  StatusSocket(boost::asio::io_context& loop, const std::filesystem::path& plant_file,
               StatusKind kind, Ask ask);
  ~StatusSocket();

  /// Whether another gateway runs this plant file already.
  bool is_taken() const;

 private:
  struct Acceptor;
  std::unique_ptr<Acceptor> acceptor_;
};

/// Asks the gateway that runs this plant file. Blocks for a few seconds at most.
Result<std::string> ask_status(const std::filesystem::path& plant_file, StatusKind kind);

}  // namespace signgate::runtime
