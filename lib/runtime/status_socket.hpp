#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/local/stream_protocol.hpp>
#include <boost/asio/steady_timer.hpp>
#include <filesystem>
#include <functional>

#include "base/error.hpp"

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

  /// Whether another gateway runs this plant file already.
  bool is_taken() const { return error_ == boost::asio::error::address_in_use; }

 private:
  using Local = boost::asio::local::stream_protocol;

  void accept();
  void answer(const std::string& text);

  Local::acceptor acceptor_;
  boost::asio::steady_timer retry_;
  Ask ask_;
  boost::system::error_code error_;
  std::vector<Local::socket> waiting_;
};

/// Asks the gateway that runs this plant file. Blocks for a few seconds at most.
Result<std::string> ask_status(const std::filesystem::path& plant_file, StatusKind kind);

}  // namespace signgate::runtime
