#pragma once

#include <boost/asio/io_context.hpp>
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
              std::function<void()> wake)
      : loop_(loop),
        plant_(plant),
        make_api_([&plant, assets = std::move(assets), stats = std::move(stats),
                   ask_history = std::move(ask_history)] {
          return std::make_unique<console::Api>(plant, assets, stats, ask_history);
        }),
        wake_(std::move(wake)),
        retry_(loop) {}

  /// After the plant has been configured.
  void follow_plant() {
    const std::optional<config::Http>& settings = plant_.config().http;
    if (!settings || settings->listen != address_) server_.reset();
    if (!settings) return api_.reset();
    if (server_) return;
    if (!api_) api_ = make_api_();
    address_ = settings->listen;
    auto server = http::Server::open(
        loop_, address_, [this](const http::Request& request, const http::Respond& respond) {
          wake_();
          api_->handle(request, respond, Clock::now());
        });
    if (server) {
      server_ = std::move(*server);
      trouble_.clear();
      return plant_.log().info("console", "at http://" + address_.text() + "/");
    }
    if (server.error().message != trouble_) plant_.log().error("console", server.error().message);
    trouble_ = server.error().message;
    retry_.expires_after(2s);
    retry_.async_wait([this](const boost::system::error_code& error) {
      if (!error) follow_plant();
    });
  }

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
