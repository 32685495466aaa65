#include "runtime/console_host.hpp"

#include <boost/asio/io_context.hpp>

namespace signgate::runtime {

ConsoleHost::ConsoleHost(boost::asio::io_context& loop, gateway::Plant& plant,
                         console::Assets assets, std::function<console::ServiceStats()> stats,
                         console::AskHistory ask_history, std::function<void()> wake)
    : loop_(loop),
      plant_(plant),
      make_api_([&plant, assets = std::move(assets), stats = std::move(stats),
                 ask_history = std::move(ask_history)] {
        return std::make_unique<console::Api>(plant, assets, stats, ask_history);
      }),
      wake_(std::move(wake)),
      retry_(loop) {}

void ConsoleHost::follow_plant() {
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

}  // namespace signgate::runtime
