#pragma once

#include <boost/asio/io_context.hpp>
#include <boost/asio/steady_timer.hpp>

#include "console/api.hpp"

namespace signgate::runtime {

/// Serves the console while the plant file asks for one. If its address is taken, the signs go on
/// and the address is tried again.
class ConsoleHost {
 public:
  /// The files are where the plant file had them at the start.
  ConsoleHost(boost::asio::io_context& loop, gateway::Plant& plant, console::Host host,
              const config::Plant& at_start)
      : loop_(loop),
        plant_(plant),
        host_(std::move(host)),
        history_file_(at_start.history_file()),
        gate_(loop, plant, at_start.state_dir / (at_start.id + ".sessions")),
        retry_(loop) {}

  /// After the plant has been configured.
  void follow_plant() {
    const std::optional<config::Http>& settings = plant_.config().http;
    if (!settings || settings->listen != address_) server_.reset();
    if (!settings) return api_.reset();
    if (!api_) api_ = std::make_unique<console::Api>(loop_, plant_, host_, gate_, history_file_);
    if (!server_) listen(*settings);
    if (!server_) return;
    // Loading the plant file has checked it.
    const auto& tls = settings->tls;
    server_->set_certificate(
        tls ? std::optional(http::Certificate::read(tls->chain, tls->key).value()) : std::nullopt);
  }

 private:
  void listen(const config::Http& settings) {
    address_ = settings.listen;
    auto server = http::Server::open(
        loop_, address_, [this](const auto&... exchange) { api_->handle(exchange...); });
    if (server) {
      server_ = std::move(*server);
      trouble_.clear();
      return plant_.log().info(
          "console", fmt::format("at http{}://{}/", settings.tls ? "s" : "", address_.text()));
    }
    if (server.error().message != trouble_) plant_.log().error("console", server.error().message);
    trouble_ = server.error().message;
    retry_.expires_after(2s);
    retry_.async_wait([this](const boost::system::error_code& error) {
      if (!error) follow_plant();
    });
  }

  boost::asio::io_context& loop_;
  gateway::Plant& plant_;
  console::Host host_;
  std::filesystem::path history_file_;
  access::Gate gate_;
  std::unique_ptr<console::Api> api_;
  std::unique_ptr<http::Server> server_;
  boost::asio::steady_timer retry_;
  HostPort address_;
  std::string trouble_;
};

}  // namespace signgate::runtime
