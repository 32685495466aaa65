#pragma once

#include <boost/asio/steady_timer.hpp>

#include "console/api.hpp"

namespace signgate::runtime {

/// Serves the console while the plant file asks for one. If its address is taken, the signs go on
/// and the address is tried again.
class ConsoleHost {
 public:
  /// `wake` is called before each request, for what it makes due.
  ConsoleHost(boost::asio::io_context& loop, gateway::Plant& plant, console::Assets assets,
              std::function<console::ServiceStats()> stats, console::AskHistory ask_history,
              std::function<void()> wake);

  /// After the plant has been configured.
  void follow_plant();

 private:
  boost::asio::io_context& loop_;
  gateway::Plant& plant_;
  std::function<std::unique_ptr<console::Api>()> make_api_;
  std::function<void()> wake_;
  std::unique_ptr<console::Api> api_;
  std::unique_ptr<http::Server> server_;
  boost::asio::steady_timer retry_;
  HostPort address_;
  std::string trouble_;
};

}  // namespace signgate::runtime
