#include "runtime/plant_runner.hpp"

#include <boost/asio/io_context.hpp>
#include <boost/asio/steady_timer.hpp>

namespace signgate::runtime {

struct PlantRunner::Timer {
  boost::asio::steady_timer timer;
  TimePoint set_for = never;
};

PlantRunner::PlantRunner(boost::asio::io_context& loop, gateway::Plant& plant)
    : loop_(loop),
      plant_(plant),
      timer_(std::make_unique<Timer>(Timer{boost::asio::steady_timer(loop)})) {
  plant_.add_listener(*this);
}

PlantRunner::~PlantRunner() { plant_.remove_listener(*this); }

void PlantRunner::pump() {
  const TimePoint now = Clock::now();
  plant_.advance(now);
  // Waking early is harmless, and cheaper than setting the timer anew at every event.
  const TimePoint due = std::max(plant_.due(), now);
  if (due >= timer_->set_for) return;
  timer_->set_for = due;
  timer_->timer.expires_at(due);
  timer_->timer.async_wait([this](const boost::system::error_code& error) {
    if (error) return;
    timer_->set_for = never;
    pump();
  });
}

void PlantRunner::plant_changed() {
  // The old ports close first: a new bus may want one of them.
  std::erase_if(attachments_, [&](const auto& attachment) {
    return std::none_of(plant_.lines().begin(), plant_.lines().end(), [&](const auto& line) {
      return line->config().name == attachment.first &&
             line->config().fingerprint == attachment.second.fingerprint;
    });
  });
  for (const auto& line : plant_.lines()) {
    if (!attachments_.contains(line->config().name))
      attachments_[line->config().name] = {line->config().fingerprint, connect(*line)};
  }
}

std::unique_ptr<link::Link> PlantRunner::connect(gateway::Line& line) {
  const config::Bus& bus = line.config();
  const auto then_pump = [this, &line](auto event) {
    return [this, &line, event](const auto&... arguments) {
      (line.*event)(arguments..., Clock::now());
      pump();
    };
  };
  auto link = std::make_unique<link::Link>(
      loop_, link::Settings{bus.port, bus.tcp, bus.wire, bus.rs485},
      link::Events{then_pump(&gateway::Line::opened), then_pump(&gateway::Line::closed),
                   then_pump(&gateway::Line::received)});
  line.attach({.write =
                   [port = link.get()](ByteView bytes, TimePoint now) {
                     port->write(bytes);
                     return Clock::now() - now;
                   },
               .reopen = [port = link.get()](const std::string& why) { port->reopen(why); }});
  return link;
}

}  // namespace signgate::runtime
