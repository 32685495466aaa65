#pragma once

#include "console/api.hpp"

namespace signgate::runtime {

/// Serves the console while the plant file asks for one. If its address is taken, the signs go on
/// and the address is tried again.
class ConsoleHost {
 public:
  /// `wake` is called before each request, for what it makes due.
  ConsoleHost(boost::asio::io_context& loop, gateway::Plant& plant,
              const families::Registry& registry, console::Assets assets,
              std::function<console::ServiceStats()> stats, console::AskHistory ask_history,
              std::function<void()> wake);
  ~ConsoleHost();
  ConsoleHost(const ConsoleHost&) = delete;
  ConsoleHost& operator=(const ConsoleHost&) = delete;

  /// After the plant has been configured.
  void follow_plant();

 private:
  struct Retry;

  boost::asio::io_context& loop_;
  gateway::Plant& plant_;
  std::function<std::unique_ptr<console::Api>()> make_api_;
  std::function<void()> wake_;
  std::unique_ptr<console::Api> api_;
  std::unique_ptr<http::Server> server_;
  std::unique_ptr<Retry> retry_;
  HostPort address_;
  std::string trouble_;
};

}  // namespace signgate::runtime
